namespace FlexSim.Models.Grids.Readers;

/// <summary>Turns a case into a feeder behind one point of common coupling.</summary>
internal static class FeederBuilder
{
    public static Feeder Build(ParsedCase parsed, FeederOptions options, Findings findings)
    {
        var grid = parsed.Grid;
        List<Bus> references = [.. grid.Buses.Where(bus => bus.Type == BusType.Reference)];
        var pcc = ChoosePcc(references, options.PccIn(grid, findings), findings);
        var connected = (grid with { Buses = [.. grid.Buses.Select(Convert)], Generators = [] }).WithoutUnsuppliedBuses();
        var index = grid.IndexBuses();
        if (grid.Buses.Where((bus, k) => bus.InService && !connected.Buses[k].InService).ToList() is [_, ..] cutOff)
        {
            findings.Warn(
                0, $"The PCC at bus {pcc} is not connected to {Topology.Name(cutOff)}.", "The feeder leaves that part out.");
        }

        foreach (var other in references.Where(bus => bus.Number != pcc && connected.Buses[index[bus.Number]].InService))
        {
            findings.Warn(parsed.BusLine(index[other.Number]), $"Bus {other.Number} is a second link to an upstream grid.",
                "The feeder leaves that link open.");
        }

        // At a reference bus, the first generator in service stands for the upstream grid.
        var byBus = grid.Generators.Index().ToLookup(generator => generator.Item.Bus);
        var upstream = references
            .SelectMany(bus => byBus[bus.Number].OrderByDescending(generator => generator.Item.InService).Take(1))
            .Select(generator => generator.Index).ToHashSet();
        List<Unit> units = [.. grid.Generators.Index().Where(generator => !upstream.Contains(generator.Index)).Select(generator =>
            generator.Item.InService && connected.Buses[index[generator.Item.Bus]].InService
                ? ToUnit(generator.Item, parsed.GeneratorLine(generator.Index), findings)
                : new Unit(generator.Item.Name, generator.Item.Bus, Capability.Off))];
        findings.ThrowIfAnyError();
        return new Feeder(connected.WithShiftedAngles(), units);

        Bus Convert(Bus bus) => bus.Number == pcc
            ? bus with { MinVoltagePu = options.MinPccVoltagePu, MaxVoltagePu = options.MaxPccVoltagePu }
            : bus.InService ? bus with { Type = BusType.Load } : bus;
    }

    private static int ChoosePcc(List<Bus> references, int? chosen, Findings findings)
    {
        if (chosen is null && references.Count > 1)
        {
            findings.Error(0, $"The case meets an upstream grid at {Topology.Name(references)}.",
                "Name one of them as 'pcc' in the DSO's file.");
        }
        else if (chosen is not null && references.TrueForAll(bus => bus.Number != chosen))
        {
            findings.Error(0, $"'pcc' is {chosen}, but the case meets an upstream grid at {Topology.Name(references)}.",
                "Correct 'pcc' in the DSO's file.");
        }

        findings.ThrowIfAnyError();
        return chosen ?? references[0].Number;
    }

    private static Unit ToUnit(Generator generator, int line, Findings findings)
    {
        var unit = new Unit(generator.Name, generator.Bus, Capability.Off)
        {
            ActiveCost = generator.ActiveCost,
            ReactiveCost = generator.ReactiveCost,
        };
        if (!double.IsFinite(generator.MaxPMw - generator.MinPMw + generator.MaxQMvar - generator.MinQMvar))
        {
            findings.Error(line, $"Unit '{generator.Name}' has no limit on its power, so the feeder's offer would have none.",
                "Give it finite limits on p and q.");
            return unit;
        }

        var box = Capability.Box(generator.MinPMw, generator.MaxPMw, generator.MinQMvar, generator.MaxQMvar);
        if (generator.Edges.Aggregate(box.Vertices, Cut) is [_, ..] corners)
        {
            return unit with { Capability = new Capability(corners) };
        }

        findings.Error(line, $"The capability curve of unit '{generator.Name}' leaves no output within its limits.",
            "Correct the curve or the limits.");
        return unit;
    }

    /// <summary>
    /// The part of a polygon within a half-plane. Corners on the line stay, so two opposite cuts leave a segment.
    /// </summary>
    private static IReadOnlyList<Power> Cut(IReadOnlyList<Power> polygon, HalfPlane edge)
    {
        const double OnTheLine = 1e-9;
        List<Power> kept = [];
        foreach (var (k, from) in polygon.Index())
        {
            var to = polygon[(k + 1) % polygon.Count];
            double before = edge.Excess(from), after = edge.Excess(to), share = before / (before - after);
            if (before <= OnTheLine)
            {
                kept.Add(from);
            }

            if (Math.Min(before, after) < -OnTheLine && Math.Max(before, after) > OnTheLine)
            {
                kept.Add(new Power(double.Lerp(from.PMw, to.PMw, share), double.Lerp(from.QMvar, to.QMvar, share)));
            }
        }

        return kept;
    }
}
