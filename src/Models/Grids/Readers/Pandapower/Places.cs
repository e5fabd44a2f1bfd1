using System.Globalization;
using System.Text.Json;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>
/// Where the file draws its buses: version 2 has a table for that, and version 3 a GeoJSON point in each bus. No result depends
/// on a place, so one that cannot be read is none.
/// </summary>
internal static class Places
{
    public static Dictionary<int, (double X, double Y)> Of(Net net)
    {
        Dictionary<int, (double, double)> places = [];
        foreach (var row in net.Optional("bus_geodata"))
        {
            Add(row.Index, row.Text("x"), row.Text("y"));
        }

        foreach (var bus in net["bus"])
        {
            if (Coordinates(bus.Text("geo")) is [var x, var y, ..])
            {
                Add(bus.Index, x, y);
            }
        }

        return places;

        void Add(int bus, string x, string y)
        {
            if (Number(x) is { } east && Number(y) is { } north)
            {
                places[bus] = (east, north);
            }
        }
    }

    private static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && float.IsFinite((float)value)
            ? value
            : null;

    private static string[] Coordinates(string geoJson)
    {
        try
        {
            return geoJson.StartsWith('{') && JsonElement.Parse(geoJson).TryGetProperty("coordinates", out var point)
                && point.ValueKind == JsonValueKind.Array
                ? [.. point.EnumerateArray().Select(axis => axis.ToString())]
                : [];
        }
        catch (JsonException)
        {
            return [];
        }
    }
}
