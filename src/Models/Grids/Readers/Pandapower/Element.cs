using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>A row of a pandapower table. A bad value is reported and reading goes on.</summary>
internal sealed class Element(
    string table, int index, int line, Dictionary<string, int> columns, JsonElement[] cells, Findings findings)
{
    /// <summary>The index of a row that stands alone.</summary>
    public const int NoIndex = int.MinValue;

    private static readonly JsonSerializerOptions Lenient =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    public string Table => table;

    public int Index => index;

    public int Line => line;

    public IEnumerable<string> Columns => columns.Keys;

    public string Name => PartNames.Clean(Text("name"));

    /// <summary>What its user calls a row that was made from something else; null for one of the file's own.</summary>
    public string? Origin { get; init; }

    /// <summary>Its name or, failing that, one made from its place.</summary>
    public string Title => Name != "" ? Name : MadeName;

    public string MadeName => Origin ?? $"{table}{index}";

    public bool InService => Flag("in_service") ?? true;

    /// <summary>A row that is not read from JSON. A null cell is an empty one.</summary>
    public static Element Of(
        string table, int index, string origin, int line, Findings findings, (string Column, object? Value)[] cells) =>
        new(table, index, line, cells.Index().ToDictionary(cell => cell.Item.Column, cell => cell.Index),
            [.. cells.Select(cell => JsonSerializer.SerializeToElement(cell.Value is double.NaN ? null : cell.Value, Lenient))],
            findings)
        {
            Origin = origin,
        };

    /// <summary>A row of another table that stands for a part of this one. No cost refers to its index.</summary>
    public Element Part(string partTable, string part, params (string Column, object? Value)[] partCells) =>
        Of(partTable, -1, $"{MadeName} {part}", line, findings, [("name", Name == "" ? "" : $"{Name} {part}"), .. partCells]);

    public bool Has(string column) => columns.ContainsKey(column);

    public JsonElement Cell(string column) => columns.TryGetValue(column, out var k) ? cells[k] : default;

    /// <summary>The cell as text; empty when it is missing.</summary>
    public string Text(string column) => Cell(column).ToString() is not ("nan" or "NaN" or "None") and var text ? text : "";

    /// <summary>The cell's number; null when it is missing.</summary>
    public double? Optional(string column)
    {
        if (Text(column) is not { Length: > 0 } text)
        {
            return null;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : Refuse(column, "a finite number");
    }

    public double Number(string column) => Optional(column) ?? Refuse(column, "a number");

    public double Positive(string column, double? fallback = null) =>
        (Optional(column) ?? fallback) is > 0 and var value ? value : Refuse(column, "a positive number");

    /// <summary>The index of a row in another table.</summary>
    public int Reference(string column) =>
        (int)(Number(column) is >= 0 and <= int.MaxValue and var value && double.IsInteger(value)
            ? value
            : Refuse(column, "an index"));

    public bool? Flag(string column) => Text(column).ToUpperInvariant() switch
    {
        "" => null,
        "TRUE" or "1" or "1.0" => true,
        "FALSE" or "0" or "0.0" => false,
        _ => Refuse(column, "true or false") == 0,
    };

    public void Error(FormattableString cause, string remedy) =>
        findings.Error(line, $"{this} {FormattableString.Invariant(cause)}", remedy);

    public void Warn(FormattableString cause, string remedy) =>
        findings.Warn(line, $"{this} {FormattableString.Invariant(cause)}", remedy);

    public override string ToString() =>
        index == NoIndex ? table : (Origin ?? $"{table} {index}") + (Name == "" ? "" : $" ('{Name}')");

    private double Refuse(string column, string wanted)
    {
        Error($"has {(Text(column) is { Length: > 0 } text ? $"{column} '{text[..Math.Min(40, text.Length)]}'" : $"no {column}")}.",
            $"Give {wanted}.");
        return 1;
    }
}
