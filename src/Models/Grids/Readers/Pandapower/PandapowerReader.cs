namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>Turns a pandapower net into a grid. Buses keep their indices as numbers.</summary>
internal static class PandapowerReader
{
    private static readonly string[] Modelled =
    [
        "bus", "line", "trafo", "trafo3w", "impedance", "load", "motor", "sgen", "gen", "storage", "shunt", "ward", "xward",
        "dcline", "switch", "ext_grid",
    ];

    /// <summary>Reads the net as it stands or, given options, for use as a feeder.</summary>
    /// <returns>The case, where its elements went, and the row of each generator.</returns>
    public static (ParsedCase Case, Nodes Nodes, List<Element> Sources) Read(Net net, FeederOptions? feeder, Findings findings)
    {
        RefuseUnmodelled(net, findings);
        if (net["bus"].Count == 0)
        {
            findings.Error(net.LineOf("bus"), $"The grid has no buses.", "Add buses.");
        }

        findings.ThrowIfAnyError();
        var (baseMva, close) = (net.Positive("sn_mva", 1), feeder?.CloseOpenBranches ?? false);
        var (nodes, costs, options) = (new Nodes(net, close), new Costs(net), new Options(net));
        var links = new Branches(net, nodes, options, baseMva, close);
        var branches = links.Read();
        var equivalents = new Equivalents(net, nodes, baseMva, asFeeder: feeder is not null).Read();
        var plant = new Plant(net, nodes, costs, options, asFeeder: feeder is not null).Read(equivalents.Sources);
        var grid = new Grid(
            baseMva, nodes.Buses, [.. branches, .. equivalents.Branches], [.. plant.Select(entry => entry.Generator)]);
        var stores = plant.Where(entry => feeder is not null && entry.Source is { Table: "storage", InService: true })
            .ToDictionary(entry => entry.Generator.Name, entry => Energy(entry.Source));
        if (grid.Buses.All(bus => bus.Type != BusType.Reference))
        {
            findings.Error(
                net.LineOf("ext_grid"), $"The grid has no external grid or slack generator in service.", "Add an ext_grid.");
        }

        var sources = plant.ConvertAll(entry => entry.Source);
        var rules = feeder is null ? Rules(grid, sources, options) : null;
        findings.ThrowIfAnyError();
        foreach (var island in grid.IslandsWithoutReference())
        {
            findings.Warn(
                0, $"No external grid supplies {Topology.Name(island)}.", "As in pandapower, that part is out of service.");
        }

        var parsed = new ParsedCase(grid.WithoutUnsuppliedBuses().WithShiftedAngles(), costs.Any)
        {
            Details = nodes.Details,
            Stores = stores,
            TapChangers = links.TapChangers.Named(),
            Rules = rules,
            GeneratorLine = k => sources[k].Line,
        };
        return (parsed, nodes, sources);
    }

    private static PowerFlowRules Rules(Grid grid, List<Element> sources, Options options)
    {
        var duties = sources.ConvertAll(Plant.DutyOf);
        return new PowerFlowRules(duties)
        {
            ReactiveLimits = options.ReactiveLimits,
            ReactiveMarginMvar = options.ReactiveMarginMvar,
            SlackWeights = options.DistributedSlack ? SlackWeights(grid, sources, duties) : null,
        };
    }

    private static List<double> SlackWeights(Grid grid, List<Element> sources, List<FlowDuty> duties)
    {
        List<double> weights = [.. sources.Select((source, g) => duties[g] == FlowDuty.Fixed || !source.InService ? 0
            : source.Optional("slack_weight") ?? (source.Table == "ext_grid" ? 1 : 0))];
        var (index, islands) = (grid.IndexBuses(), grid.IslandOfBus());
        foreach (var island in Enumerable.Range(0, sources.Count).GroupBy(g => islands[index[grid.Generators[g].Bus]]))
        {
            if (island.Key >= 0 && island.Sum(g => weights[g]) <= 0
                && island.Where(g => duties[g] == FlowDuty.Slack && sources[g].InService).ToList() is [var slack, ..])
            {
                sources[slack].Error($"supplies an island whose slack_weight values do not add up to more than 0.",
                    "Give it a weight, or switch off distributed_slack.");
            }
        }

        return weights;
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
    }
}
