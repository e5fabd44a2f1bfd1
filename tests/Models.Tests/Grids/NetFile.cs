using System.Text.Json.Nodes;

namespace FlexSim.Models.Tests.Grids;

/// <summary>Reads and changes the cells of a pandapower file.</summary>
internal sealed class NetFile(string path)
{
    private readonly JsonNode file = JsonNode.Parse(File.ReadAllText(path))!;

    public List<int> Indices(string table) => [.. Frame(table)["index"]!.AsArray().GetValues<int>()];

    public double Get(string table, int index, string column) =>
        (double)Frame(table)["data"]![Indices(table).IndexOf(index)]![Columns(Frame(table)).IndexOf(column)]!;

    /// <summary>Adds the table, the row and the columns where they are missing.</summary>
    public NetFile Set(string table, int index, params (string Column, JsonNode? Value)[] cells)
    {
        var (frame, row) = (Frame(table), Indices(table).IndexOf(index));
        var rows = frame["data"]!.AsArray();
        if (row < 0)
        {
            row = rows.Count;
            frame["index"]!.AsArray().Add(index);
            rows.Add(new JsonArray(new JsonNode?[Columns(frame).Count]));
        }

        foreach (var (column, value) in cells)
        {
            if (!Columns(frame).Contains(column))
            {
                frame["columns"]!.AsArray().Add(column);
                rows.ToList().ForEach(other => other!.AsArray().Add(null));
            }

            rows[row]![Columns(frame).IndexOf(column)] = value;
        }

        file["_object"]![table] = new JsonObject { ["_class"] = "DataFrame", ["_object"] = frame.ToJsonString() };
        return this;
    }

    /// <summary>Sets a field beside the tables, such as <c>user_pf_options</c>.</summary>
    public NetFile With(string field, string json)
    {
        file["_object"]![field] = JsonNode.Parse(json);
        return this;
    }

    public string Save(TempFolder folder) => folder.Write("net.json", file.ToJsonString());

    private static List<string> Columns(JsonNode frame) => [.. frame["columns"]!.AsArray().GetValues<string>()];

    private JsonNode Frame(string table) =>
        JsonNode.Parse((string?)file["_object"]![table]?["_object"] ?? """{"columns": [], "index": [], "data": []}""")!;
}
