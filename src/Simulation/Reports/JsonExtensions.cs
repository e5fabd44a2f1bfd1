using System.Runtime.InteropServices;
using System.Text.Json;

namespace FlexSim.Simulation.Reports;

internal static class JsonExtensions
{
    /// <summary>Leaves out a number that is absent or not finite.</summary>
    public static void WriteKnown(this Utf8JsonWriter json, string name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(name, number);
        }
    }

    /// <summary>Writes single-precision numbers as base64, for a Float32Array. NaN stands for an absent one.</summary>
    public static void WriteSingles(this Utf8JsonWriter json, string name, List<float> values) =>
        json.WriteBase64String(name, MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(values)));
}
