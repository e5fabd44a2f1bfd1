using FlexSim.Models.Grids.Readers.Pandapower;

namespace FlexSim.Models.Grids.Readers.SimBench;

/// <summary>
/// SimBench's elements are pandapower's under other names, so its tables are turned into those. This part has the nodes and what
/// joins them.
/// </summary>
internal sealed class Translation
{
    public const double FrequencyHz = 50;

    private readonly TableSet files;
    private readonly Findings findings;
    private readonly Dictionary<string, Entry> nodes;

    public Translation(TableSet files, Findings findings)
    {
        (this.files, this.findings) = (files, findings);
        nodes = ById("Node");
        if (nodes.Count == 0)
        {
            findings.In(files.PathOf("Node")).Error(0, $"The grid has no nodes.", "Add nodes.");
        }

        findings.ThrowIfAnyError();
        Tables["bus"] = [.. nodes.Values.Select(Bus)];
        Tables["bus_geodata"] = [.. Places()];
        Dictionary<string, Entry> lineTypes = ById("LineType"), dcTypes = ById("DCLineType"),
            trafoTypes = ById("TransformerType");
        Rows("Line").ForEach(line => AddLine(line, lineTypes, dcTypes));
        Rows("Transformer").ForEach(trafo => AddTransformer(trafo, trafoTypes));
        Rows("Switch").ForEach(link => Add(
            link, "switch", ("et", "b"), ("bus", BusOf(link, "nodeA")), ("element", BusOf(link, "nodeB")),
            ("closed", link.Within("cond", 0, 1, 1) != 0)));
        Rows("Shunt").ForEach(shunt => Add(
            shunt, "shunt", ("bus", BusOf(shunt)), ("p_mw", shunt.Optional("p0")), ("q_mvar", shunt.Number("q0")),
            ("vn_kv", shunt.Optional("vmR") is null ? null : shunt.Positive("vmR")), ("step", shunt.Optional("step"))));
        Rows("Transformer3W").ForEach(trafo => trafo.Error(
            $"has three windings, which is not read from SimBench's tables.", "Convert the grid to pandapower, and give that."));
    }

    public Dictionary<string, List<Element>> Tables { get; } = [];

    public List<Entry> Rows(string table) => Entry.Read(files, table, findings);

    public int BusOf(Entry entry, string column = "node") => entry.Find(column, nodes, "Node")?.Index ?? 1;

    /// <summary>The voltage that a source holds is stated at its node.</summary>
    public (double VoltagePu, double AngleDeg) SetpointOf(Entry entry, string column = "node") =>
        entry.Find(column, nodes, "Node") is { } node
            ? (node.Within("vmSetp", 0.5, 1.5, 1), node.Optional("vaSetp") ?? 0) : (1, 0);

    public Element Add(Entry entry, string table, params (string Column, object? Value)[] values)
    {
        var rows = Tables.TryGetValue(table, out var known) ? known : Tables[table] = [];
        rows.Add(entry.As(table, rows.Count, values));
        return rows[^1];
    }

    private static Element Bus(Entry node)
    {
        if (node.Optional("vmMin") > node.Optional("vmMax"))
        {
            node.Error($"has vmMin above vmMax.", "Correct the limits.");
        }

        return node.As("bus", node.Index,
            [("vn_kv", node.Positive("vmR")), ("min_vm_pu", node.Optional("vmMin")), ("max_vm_pu", node.Optional("vmMax"))]);
    }

    /// <summary>No result depends on a place, so a node whose coordinates are not listed has none.</summary>
    private IEnumerable<Element> Places()
    {
        var places = Rows("Coordinates").ToLookup(place => place.Id);
        return from node in nodes.Values
               from place in places[node.Text("coordID")].Take(1)
               select node.As("bus_geodata", node.Index, [Axis(place, "x"), Axis(place, "y")]);

        static (string, object?) Axis(Entry place, string name) => (name, place.Text(name).Replace(',', '.'));
    }

    private Dictionary<string, Entry> ById(string table)
    {
        Dictionary<string, Entry> entries = [];
        foreach (var entry in Rows(table).Where(entry => !entries.TryAdd(entry.Id, entry)))
        {
            entry.Error($"is listed twice.", "Give each its own id.");
        }

        return entries;
    }

    /// <summary>A line type has Ω and µS per km, and A.</summary>
    private void AddLine(Entry line, Dictionary<string, Entry> types, Dictionary<string, Entry> dcTypes)
    {
        (string, object?)[] ends = [("from_bus", BusOf(line, "nodeA")), ("to_bus", BusOf(line, "nodeB"))];
        if (dcTypes.TryGetValue(line.Text("type"), out var dc))
        {
            Add(line, "dcline",
            [
                .. ends, ("p_mw", dc.Number("pDCLine")), ("loss_percent", dc.Optional("relPLosses")),
                ("loss_mw", dc.Optional("fixPLosses")), ("vm_from_pu", SetpointOf(line, "nodeA").VoltagePu),
                ("vm_to_pu", SetpointOf(line, "nodeB").VoltagePu), ("min_q_from_mvar", dc.Optional("qMinA")),
                ("max_q_from_mvar", dc.Optional("qMaxA")), ("min_q_to_mvar", dc.Optional("qMinB")),
                ("max_q_to_mvar", dc.Optional("qMaxB")),
            ]);
        }
        else if (line.Find("type", types, "LineType") is { } type)
        {
            Add(line, "line",
            [
                .. ends, ("length_km", line.Positive("length")), ("r_ohm_per_km", type.Number("r")),
                ("x_ohm_per_km", type.Number("x")),
                    ("c_nf_per_km", (type.Optional("b") ?? 0) * 1e3 / (2 * Math.PI * FrequencyHz)),
                ("max_i_ka", type.Optional("iMax") / 1000), ("max_loading_percent", line.Optional("loadingMax")),
            ]);
        }
    }

    /// <summary>A transformer type has its losses in kW.</summary>
    private void AddTransformer(Entry trafo, Dictionary<string, Entry> types)
    {
        if (trafo.Find("type", types, "TransformerType") is not { } type)
        {
            return;
        }

        double ratedMva = type.Positive("sR"), vkPercent = type.Positive("vmImp"),
            vkrPercent = type.Number("pCu") / 10 / ratedMva;
        if (vkrPercent > vkPercent)
        {
            type.Error($"has more copper losses than vmImp allows.", "Give pCu in kW, sR in MVA and vmImp in per cent.");
        }

        var movable = type.Optional("tapable") != 0;
        Add(trafo, "trafo",
            ("hv_bus", BusOf(trafo, "nodeHV")), ("lv_bus", BusOf(trafo, "nodeLV")), ("sn_mva", ratedMva),
            ("vn_hv_kv", type.Positive("vmHV")), ("vn_lv_kv", type.Positive("vmLV")), ("shift_degree", type.Optional("va0")),
            ("vk_percent", vkPercent), ("vkr_percent", vkrPercent), ("pfe_kw", type.Optional("pFe")),
            ("i0_percent", type.Optional("iNoLoad")), ("max_loading_percent", trafo.Optional("loadingMax")),
            ("tap_side", type.Text("tapside").ToLowerInvariant()), ("tap_pos", trafo.Optional("tappos")),
            ("tap_neutral", type.Optional("tapNeutr") ?? 0), ("tap_step_percent", type.Optional("dVm")),
            ("tap_step_degree", type.Optional("dVa")), ("tap_min", movable ? type.Optional("tapMin") : null),
            ("tap_max", type.Optional("tapMax")));
    }
}
