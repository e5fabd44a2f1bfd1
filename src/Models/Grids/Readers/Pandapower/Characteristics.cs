using System.Text.Json;
using MathNet.Numerics.Interpolation;
using MathNet.Numerics.LinearAlgebra;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>
/// Values that follow a tap's position: from trafo_characteristic_table in pandapower 3, and from the curves in the table
/// characteristic before that.
/// </summary>
internal sealed class Characteristics(Net net)
{
    private readonly Dictionary<int, Func<double, double>?> curves = [];
    private ILookup<(double?, double?), Element>? steps;
    private Dictionary<int, Element>? curveRows;

    /// <summary>Whether the transformer has values at a position. A table may cover only a part of the tap's range.</summary>
    public bool Covers(Element trafo, double position) => !IsTabled(trafo) || Steps(trafo, position).Any();

    /// <summary>The table's row for a position; null if the transformer follows no table.</summary>
    public Element? Row(Element trafo, double position)
    {
        if (!Covers(trafo, position))
        {
            trafo.Error($"follows a tap characteristic that has no step {position}.",
                "Add that row to trafo_characteristic_table, or switch off tap_dependency_table.");
        }

        return IsTabled(trafo) ? Steps(trafo, position).FirstOrDefault() : null;
    }

    /// <summary>A short-circuit voltage, such as vk_percent, at a position.</summary>
    public double Value(Element trafo, string column, double position)
    {
        if (trafo.Has("tap_dependency_table"))
        {
            return (IsTabled(trafo) ? Steps(trafo, position).FirstOrDefault()?.Optional(column) : null) ?? trafo.Number(column);
        }

        if (trafo.Flag("tap_dependent_impedance") != true || trafo.Optional($"{column}_characteristic") is null)
        {
            return trafo.Number(column);
        }

        var index = trafo.Reference($"{column}_characteristic");
        curveRows ??= net["characteristic"].ToDictionary(row => row.Index);
        if (!curves.TryGetValue(index, out var curve)
            && (curve = curves[index] = curveRows.TryGetValue(index, out var row) ? Curve(row.Cell("object")) : null) is null)
        {
            trafo.Error($"takes {column} from characteristic {index}, which is missing or of a kind that is not modelled.",
                "Give a linear, quadratic or Pchip one with 2 to 1001 points, or switch off tap_dependent_impedance.");
        }

        return curve?.Invoke(position) ?? trafo.Number(column);
    }

    private static bool IsTabled(Element trafo) => trafo.Flag("tap_dependency_table") == true;

    private static Func<double, double>? Curve(JsonElement cell)
    {
        try
        {
            var fields = Inner(cell);
            double[] x = Numbers("x_vals"), y = Numbers("y_vals");
            Array.Sort(x, y);
            if (x.Length is < 2 or > TapChanger.MaxPositions || y.Length != x.Length || x.Distinct().Count() < x.Length)
            {
                return null;
            }

            var kind = Text(fields, "interpolator_kind") == "Pchip" ? "Pchip"
                : Text(fields, "kind") ?? (fields.TryGetProperty("kwargs", out var more) ? Text(more, "kind") : null);
            var line = LinearSpline.InterpolateSorted(x, y);
            return (Text(cell, "_class"), kind) switch
            {
                ("Characteristic", _) => at => line.Interpolate(Math.Clamp(at, x[0], x[^1])),
                ("SplineCharacteristic", _) when kind == "linear" || x.Length == 2 => line.Interpolate,
                ("SplineCharacteristic", "Pchip") => CubicSpline.InterpolatePchipSorted(x, y).Interpolate,
                ("SplineCharacteristic", null or "quadratic") => QuadraticSpline(x, y),
                _ => null,
            };

            double[] Numbers(string name) =>
                [.. Inner(fields.GetProperty(name)).EnumerateArray().Select(number => Inner(number).GetDouble())];
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or KeyNotFoundException
            or FormatException or ArgumentException)
        {
            return null;
        }

        static string? Text(JsonElement owner, string name) => owner.TryGetProperty(name, out var text) ? text.ToString() : null;

        static JsonElement Inner(JsonElement value) =>
            value.ValueKind != JsonValueKind.Object || !value.TryGetProperty("_object", out var inner) ? value
            : inner.ValueKind == JsonValueKind.String ? JsonElement.Parse(inner.GetString()!) : inner;
    }

    /// <summary>SciPy's: its pieces meet halfway between the points, except in the first and the last interval.</summary>
    private static Func<double, double> QuadraticSpline(double[] x, double[] y)
    {
        var weights = Matrix<double>.Build.Dense(x.Length, x.Length, (i, j) => Basis(j, x[i]))
            .Solve(Vector<double>.Build.Dense(y));
        return at => weights.Select((weight, j) => weight * Basis(j, at)).Sum();

        double Basis(int j, double at) =>
            j < 3 ? Math.Pow(at - x[0], j) : Math.Pow(Math.Max(0, at - (x[j - 2] + x[j - 1]) / 2), 2);
    }

    private IEnumerable<Element> Steps(Element trafo, double position) =>
        (steps ??= net["trafo_characteristic_table"].ToLookup(row => (row.Optional("id_characteristic"), row.Optional("step"))))
        [(trafo.Optional("id_characteristic_table"), position)];
}
