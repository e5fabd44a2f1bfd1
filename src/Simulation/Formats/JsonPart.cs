using System.Text.Json;
using static System.FormattableString;

namespace FlexSim.Simulation.Formats;

/// <summary>
/// A value in a stranger's JSON. Each reader throws a <see cref="FormatException"/> that says where and what is wrong.
/// </summary>
/// <param name="Json">The value.</param>
/// <param name="Key">The keys that lead to it; empty at the top.</param>
internal readonly record struct JsonPart(JsonElement Json, string Key)
{
    private const int LongestText = 500;

    public JsonPart this[string key] => Find(key) ?? throw Fault($"has no '{key}'");

    /// <summary>Null if the key is absent or null.</summary>
    public JsonPart? Find(string key) => Json.ValueKind != JsonValueKind.Object ? throw Fault("is no object")
        : Json.TryGetProperty(key, out var value) && value.ValueKind != JsonValueKind.Null
            ? new JsonPart(value, Key == "" ? key : $"{Key}.{key}")
            : null;

    public JsonPart[] List(int most)
    {
        Require(Json.ValueKind == JsonValueKind.Array, "holds something else where a list belongs");
        if (Json.GetArrayLength() > most)
        {
            throw Fault(Invariant($"has a list of {Json.GetArrayLength()}, and {most} is the most"));
        }

        var (items, k) = (new JsonPart[Json.GetArrayLength()], 0);
        foreach (var item in Json.EnumerateArray())
        {
            items[k++] = new JsonPart(item, Key);
        }

        return items;
    }

    public JsonPart[] Tuple(int count) => Json.ValueKind == JsonValueKind.Array && Json.GetArrayLength() == count
        ? List(count)
        : throw Fault(Invariant($"holds something else where a list of {count} numbers belongs"));

    public double Number(double least = -Magnitude.Largest, double most = Magnitude.Largest) =>
        Json.ValueKind != JsonValueKind.Number || !Json.TryGetDouble(out var value) || !double.IsFinite(value)
            ? throw Fault("holds something else where a finite number belongs")
            : value >= least && value <= most
                ? value
                : throw Fault(Invariant($"holds {value:G6}, outside {least:G4} to {most:G4}"));

    /// <summary>Tools that know only floats write 3 as 3.0, which is the slower way to read.</summary>
    public int Whole(int most) =>
        Json.ValueKind == JsonValueKind.Number && Json.TryGetInt32(out var whole) && whole >= 0 && whole <= most ? whole
        : Number(0, most) is var value && double.IsInteger(value) ? (int)value
        : throw Fault("holds a fraction where none belongs");

    /// <summary>One line, cut short if it is long; null if it is empty.</summary>
    public string? Text() => Json.ValueKind != JsonValueKind.String ? throw Fault("is no text")
        : string.Concat(Json.GetString()!.EnumerateRunes().Take(LongestText)
            .Select(rune => System.Text.Rune.IsControl(rune) ? " " : $"{rune}"))
            .Trim() is { Length: > 0 } text ? text : null;

    public void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw Fault(otherwise);
        }
    }

    private FormatException Fault(string what) => new($"{(Key == "" ? "the message" : $"'{Key}'")} {what}");
}
