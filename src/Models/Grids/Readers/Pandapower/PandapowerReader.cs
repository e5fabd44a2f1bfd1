namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>Turns a pandapower net into a grid. Buses keep their indices as numbers.</summary>
internal static class PandapowerReader
{
    private static readonly string[] Modelled =
        ["bus", "line", "trafo", "load", "sgen", "gen", "storage", "shunt", "switch", "ext_grid"];

    private static readonly string[] IgnoredOptions =
        ["enforce_q_lims", "distributed_slack", "consider_line_temperature", "tdpf"];

    /// <summary>Reads the net as it stands or, given options, for use as a feeder.</summary>
    public static ParsedCase Read(string path, string text, FeederOptions? feeder, Findings findings)
    {
        var net = new Net(path, text, findings);
        RefuseUnmodelled(net, findings);
        if (net["bus"].Count == 0)
        {
            findings.Error(net.LineOf("bus"), $"The grid has no buses.", "Add buses.");
        }

        findings.ThrowIfAnyError();
        var (baseMva, close) = (net.Positive("sn_mva", 1), feeder?.CloseOpenBranches ?? false);
        var (nodes, costs) = (new Nodes(net, close), new Costs(net));
        var branches = new Branches(net, nodes, baseMva, close).Read();
        var plant = new Plant(net, nodes, costs, asFeeder: feeder is not null).Read();
        var grid = new Grid(baseMva, nodes.Buses, branches, [.. plant.Select(entry => entry.Generator)]);
        var stores = plant.Where(entry => feeder is not null && entry.Source is { Table: "storage", InService: true })
            .ToDictionary(entry => entry.Generator.Name, entry => Energy(entry.Source));
        if (grid.Buses.All(bus => bus.Type != BusType.Reference))
        {
            findings.Error(
                net.LineOf("ext_grid"), $"The grid has no external grid or slack generator in service.", "Add an ext_grid.");
        }

        findings.ThrowIfAnyError();
        foreach (var island in grid.IslandsWithoutReference())
        {
            findings.Warn(
                0, $"No external grid supplies {Topology.Name(island)}.", "As in pandapower, that part is out of service.");
        }

        return new ParsedCase(grid.WithoutUnsuppliedBuses().WithShiftedAngles(), costs.Any)
        {
            Stores = stores,
            GeneratorLine = k => plant[k].Source.Line
        };
    }

    /// <summary>The usable energy lies between min_e_mwh and max_e_mwh; soc_percent refers to the latter.</summary>
    private static StoredEnergy Energy(Element storage)
    {
        double least = storage.Optional("min_e_mwh") ?? 0, most = storage.Positive("max_e_mwh");
        if (least >= most)
        {
            storage.Error($"has no energy between min_e_mwh and max_e_mwh.", "Correct them, or set controllable to false.");
            return default;
        }

        var held = storage.Optional("soc_percent") / 100 * most - least;
        if (held is null || held < -1e-9 || held > most - least + 1e-9)
        {
            storage.Warn($"has no soc_percent within its energy limits.", held is null
                ? "It starts half full."
                : "It starts at the nearer limit.");
        }

        return new StoredEnergy(most - least, Math.Clamp(held ?? (most - least) / 2, 0, most - least));
    }

    /// <summary>
    /// An element is a row that can be in service at a bus. This also catches the kinds that pandapower has yet to add.
    /// </summary>
    private static void RefuseUnmodelled(Net net, Findings findings)
    {
        foreach (var table in net.TableNames.Except(Modelled).Where(net.HasServiceFlag))
        {
            if (net[table].FindAll(element => element.InService) is not [var first, ..] live)
            {
                continue;
            }

            var names = string.Join(", ", live.Take(5)) + (live.Count > 5 ? $" and {live.Count - 5} more" : "");
            if (first.Columns.Any(column => column.Contains("bus", StringComparison.Ordinal)))
            {
                findings.Error(first.Line, $"FlexSim does not model {names}.",
                    "Replace such elements by ones it models, or take them out of service.");
            }
            else
            {
                findings.Warn(first.Line, $"FlexSim does not apply {names}.", "Taps, switches and setpoints stay as stored.");
            }
        }

        foreach (var option in IgnoredOptions.Where(option => net.Option(option) == bool.TrueString))
        {
            findings.Warn(net.LineOf("user_pf_options"), $"The power flow option {option} is not applied.",
                "Results may differ from pandapower's.");
        }
    }
}
