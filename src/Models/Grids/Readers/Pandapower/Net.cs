using System.Globalization;
using System.Text;
using System.Text.Json;
using FlexSim.Models.Input;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>What <c>pandapower.to_json</c> writes: a few numbers, and pandas tables that are JSON within JSON strings.</summary>
internal sealed class Net
{
    private const string Remedy = "Save the grid again with pandapower.to_json, version 2 or later.";

    private readonly string path, text;
    private readonly Findings findings;
    private readonly Dictionary<string, JsonElement> fields = [];
    private readonly Dictionary<string, List<Element>> tables = [];

    public Net(string path, string text, Findings findings)
    {
        (this.path, this.text, this.findings) = (path, text, findings);
        if (Unwrap(Parse(text, line: null)) is { ValueKind: JsonValueKind.Object } net)
        {
            foreach (var field in net.EnumerateObject())
            {
                fields[field.Name] = field.Value;
            }
        }

        if (!TableNames.Contains("bus"))
        {
            throw new InputException(path, 0, "The file is JSON, but no pandapower grid: it has no bus table.", Remedy);
        }

        if (fields.ContainsKey("sn_kva") && !fields.ContainsKey("sn_mva"))
        {
            throw new InputException(path, 0, "The grid comes from pandapower 1, with other units and signs.", Remedy);
        }
    }

    /// <summary>A net whose tables were made from another format's.</summary>
    public Net(string path, Dictionary<string, List<Element>> tables, double baseMva, double frequencyHz, Findings findings)
    {
        (this.path, text, this.tables, this.findings) = (path, "", tables, findings);
        fields["sn_mva"] = JsonSerializer.SerializeToElement(baseMva);
        fields["f_hz"] = JsonSerializer.SerializeToElement(frequencyHz);
    }

    public IEnumerable<string> TableNames => fields
        .Where(entry => entry.Value.ValueKind == JsonValueKind.Object && entry.Value.TryGetProperty("_class", out var type)
            && type.ToString() is "DataFrame" or "GeoDataFrame")
        .Select(entry => entry.Key);

    /// <summary>A table's rows in the order of their indices; none if the table is absent.</summary>
    public List<Element> this[string table] => tables.TryGetValue(table, out var rows) ? rows : tables[table] = ReadTable(table);

    /// <summary>The rows of a table that no result depends on; none if it is broken.</summary>
    public List<Element> Optional(string table)
    {
        try
        {
            return this[table];
        }
        catch (InputException)
        {
            return [];
        }
    }

    /// <summary>Whether a table has an in_service column. It spares reading results, geodata and time series.</summary>
    public bool HasServiceFlag(string table) =>
        fields[table].TryGetProperty("_object", out var frame)
            && frame.ToString().Contains("\"in_service\"", StringComparison.Ordinal);

    public double Positive(string name, double fallback) =>
        !fields.TryGetValue(name, out var field) ? fallback
        : double.TryParse(Unwrap(field).ToString(), CultureInfo.InvariantCulture, out var value) && value > 0
            && double.IsFinite(value) ? value
        : throw new InputException(path, LineOf(name), $"{name} is not a positive number.", "Correct it.");

    /// <summary>The version of pandapower that saved the net; 0.0 if it does not say.</summary>
    public Version Version =>
        fields.TryGetValue("version", out var stated)
        && Version.TryParse(string.Join('.', stated.ToString().Split('.').Take(2)), out var version)
            ? version
            : new Version(0, 0);

    /// <summary>The power flow options that the user stored with the grid, as one row. NumPy's values come wrapped.</summary>
    public Element StoredOptions()
    {
        const string Field = "user_pf_options";
        List<JsonProperty> options = fields.GetValueOrDefault(Field) is { ValueKind: JsonValueKind.Object } stored
            ? [.. stored.EnumerateObject().DistinctBy(option => option.Name)]
            : [];
        JsonElement[] values = [.. options.Select(option =>
            option.Value is { ValueKind: JsonValueKind.Object } value && value.TryGetProperty("_object", out var inner)
                ? inner
                : option.Value)];
        var columns = options.Index().ToDictionary(option => option.Item.Name, option => option.Index);
        return new Element(Field, Element.NoIndex, LineOf(Field), columns, values, findings);
    }

    public int LineOf(string field) =>
        text.IndexOf($"\"{field}\":", StringComparison.Ordinal) is >= 0 and var at ? text.AsSpan(0, at).Count('\n') + 1 : 0;

    /// <summary>Python writes NaN and Infinity, which JSON lacks; outside strings they become null.</summary>
    private static string WithoutNaN(string json)
    {
        var (clean, inString) = (new StringBuilder(json.Length), false);
        for (var k = 0; k < json.Length; k++)
        {
            var rest = json.AsSpan(k);
            var word = inString ? 0 : rest.StartsWith("NaN") ? 3 : rest.StartsWith("Infinity") ? 8
                : rest.StartsWith("-Infinity") ? 9 : 0;
            var length = word > 0 ? word : rest is ['\\', _, ..] ? 2 : 1;
            clean.Append(word > 0 ? "null" : rest[..length]);
            inString ^= rest[0] == '"';
            k += length - 1;
        }

        return clean.ToString();
    }

    private JsonElement Parse(string json, int? line)
    {
        try
        {
            var strict = !json.Contains("NaN", StringComparison.Ordinal) && !json.Contains("Infinity", StringComparison.Ordinal);
            return JsonElement.Parse(
                strict ? json : WithoutNaN(json),
                    new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        }
        catch (JsonException fault)
        {
            var cause = fault.Message.Split(" LineNumber")[0];
            throw new InputException(path, line ?? (int)(fault.LineNumber ?? -1) + 1, $"The JSON is broken: {cause}", Remedy);
        }
    }

    /// <summary>A Python object is written as its class and an <c>_object</c>, which may itself be JSON text.</summary>
    private JsonElement Unwrap(JsonElement value, int line = 0) =>
        value.ValueKind != JsonValueKind.Object || !value.TryGetProperty("_object", out var inner) ? value
        : inner.ValueKind == JsonValueKind.String ? Parse(inner.GetString()!, line)
        : inner;

    private List<Element> ReadTable(string name)
    {
        if (!fields.TryGetValue(name, out var field))
        {
            return [];
        }

        var line = LineOf(name);
        try
        {
            var (columnNames, rows) = Frame(Unwrap(field, line));
            var columns = columnNames.Index().ToDictionary(column => column.Item, column => column.Index);
            List<Element> elements = [.. rows.Select(row => new Element(name, row.Index, line, columns, row.Cells, findings))
                .OrderBy(row => row.Index)];
            return rows.All(row => row.Cells.Length == columns.Count)
                && elements.DistinctBy(row => row.Index).Count() == elements.Count
                ? elements
                : throw new FormatException();
        }
        catch (Exception fault) when (fault is InvalidOperationException or KeyNotFoundException or FormatException
            or OverflowException or ArgumentException)
        {
            throw new InputException(
                path, line, $"Table {name} is not a table with equal rows, each with its own whole-number index.", Remedy);
        }
    }

    /// <summary>pandas' "split" layout, or the older one by columns.</summary>
    private static (List<string> Columns, List<(int Index, JsonElement[] Cells)> Rows) Frame(JsonElement frame)
    {
        if (frame.TryGetProperty("columns", out var columns))
        {
            var (index, data) = (frame.GetProperty("index"), frame.GetProperty("data"));
            return index.GetArrayLength() != data.GetArrayLength() ? throw new FormatException() : (
                [.. columns.EnumerateArray().Select(column => column.ToString())],
                [.. index.EnumerateArray()
                    .Zip(data.EnumerateArray(), (key, row) => (Key(key.ToString()), row.EnumerateArray().ToArray()))]);
        }

        return (
            [.. frame.EnumerateObject().Select(column => column.Name)],
            [.. frame.EnumerateObject().SelectMany(column => column.Value.EnumerateObject())
                .GroupBy(cell => cell.Name, (key, cells) => (Key(key), cells.Select(cell => cell.Value).ToArray()))]);

        static int Key(string key) => int.Parse(key, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture);
    }
}
