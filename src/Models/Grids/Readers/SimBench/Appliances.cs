using FlexSim.Models.Grids.Readers.Pandapower;

namespace FlexSim.Models.Grids.Readers.SimBench;

/// <summary>What pandapower's tables cannot say about a SimBench generator.</summary>
/// <param name="Edges">The sloped limits of its capability.</param>
internal sealed record Traits(IReadOnlyList<HalfPlane> Edges)
{
    /// <summary>For a RES, the column of its availability, or empty if it has none; null for the others.</summary>
    public string? Profile { get; init; }

    public double Efficiency { get; init; } = 1;
}

/// <summary>SimBench's loads, sources and stores as pandapower's elements.</summary>
internal sealed class Appliances(Translation grid, bool asFeeder, bool asOperator)
{
    /// <summary>
    /// The angle up to which a RES gives reactive power: the power factor of 0.9 that German grid codes ask for.
    /// </summary>
    private static readonly double RangeRad = Math.Acos(0.9);

    public Dictionary<Element, Traits> Generators { get; } = [];

    /// <summary>The loads, each with the name of its profile.</summary>
    public List<(Element Load, string Profile)> Loads { get; } = [];

    public Appliances Read()
    {
        grid.Rows("ExternalNet").ForEach(AddExternalNet);
        grid.Rows("PowerPlant").ForEach(AddPowerPlant);
        grid.Rows("RES").ForEach(AddRenewable);
        var stores = grid.Rows("Storage");
        stores.ForEach(AddStorage);
        if (asOperator && !asFeeder && stores is [var first, ..])
        {
            first.Warn($"and any other storage stays idle.", "FlexSim runs stores in distribution grids only.");
        }

        grid.Rows("Load").ForEach(load => Loads.Add((
            grid.Add(load, "load", ("bus", grid.BusOf(load)), ("p_mw", load.Number("pLoad")), ("q_mvar", load.Optional("qLoad"))),
            load.Text("profile"))));
        return this;
    }

    /// <summary>The side of a polygon within a circle, between two angles.</summary>
    private static HalfPlane Chord(double radiusMva, double fromRad, double toRad) =>
        new(Math.Cos((fromRad + toRad) / 2), Math.Sin((fromRad + toRad) / 2), radiusMva * Math.Cos((toRad - fromRad) / 2));

    private static (string, object?)[] Limits(double minPMw, double maxPMw, double minQMvar, double maxQMvar) =>
    [
        ("controllable", true), ("min_p_mw", minPMw), ("max_p_mw", maxPMw), ("min_q_mvar", minQMvar), ("max_q_mvar", maxQMvar),
    ];

    private void AddExternalNet(Entry net)
    {
        if (net.Text("calc_type").ToUpperInvariant() is not ("WARD" or "XWARD"))
        {
            AddSource(net, "ExtNet", [("controllable", false)]);
            return;
        }

        var extended = net.Text("calc_type").Length > "WARD".Length;
        grid.Add(
            net, extended ? "xward" : "ward", ("bus", grid.BusOf(net)), ("ps_mw", net.Optional("pExtNet") ?? 0),
            ("qs_mvar", net.Optional("qExtNet") ?? 0), ("pz_mw", net.Optional("pWardShunt") ?? 0),
            ("qz_mvar", net.Optional("qWardShunt") ?? 0), ("r_ohm", net.Optional("rXWard") ?? 0),
            ("x_ohm", extended ? net.Number("xXWard") : null), ("vm_pu", extended ? net.Positive("vmXWard") : null));
    }

    private void AddPowerPlant(Entry plant)
    {
        var mostMw = plant.Optional("pMax") ?? plant.Optional("sR") ?? plant.Optional("pPP") ?? 0;
        var reachMvar = Math.Abs(mostMw) * Math.Tan(RangeRad);
        double leastMw = plant.Optional("pMin") ?? Math.Min(0, mostMw), leastMvar = plant.Optional("qMin") ?? -reachMvar,
            mostMvar = plant.Optional("qMax") ?? reachMvar;
        if (leastMw > mostMw || leastMvar > mostMvar)
        {
            plant.Error($"has a lower limit above its upper one.", "Correct pMin, pMax, qMin and qMax.");
        }

        AddSource(plant, "PP", Limits(leastMw, mostMw, leastMvar, mostMvar));
    }

    /// <summary>It can be curtailed to 0, and stays within its power factor and its rated power.</summary>
    private void AddRenewable(Entry plant)
    {
        var mostMw = plant.Within("pRES", 0, 1e6, 0);
        var ratedMva = Math.Max(mostMw, plant.Optional("sR") ?? 0);
        var (sin, cos) = Math.SinCos(RangeRad);
        var reachMvar = Math.Min(mostMw * sin / cos, ratedMva * sin);
        if (AddSource(plant, "RES", Limits(0, mostMw, -reachMvar, reachMvar)) is { Table: not "ext_grid" } element)
        {
            Generators[element] =
                new([new(-sin, cos, 0), new(-sin, -cos, 0), Chord(ratedMva, 0, RangeRad), Chord(ratedMva, -RangeRad, 0)])
                {
                    Profile = plant.Text("profile"),
                };
        }
    }

    private Element? AddSource(Entry source, string suffix, (string, object?)[] limits)
    {
        var (voltagePu, angleDeg) = grid.SetpointOf(source);
        (string, object?)[] place = [("bus", grid.BusOf(source)), ("vm_pu", voltagePu)];
        (string, object?) active = ("p_mw", source.Optional($"p{suffix}") ?? 0);
        switch (source.Text("calc_type").ToUpperInvariant())
        {
            case "VAVM" or "VMVA" or "SLACK":
                return grid.Add(source, "ext_grid", [.. place, ("va_degree", angleDeg), .. suffix == "PP" ? limits : []]);
            case "PVM" or "VMP" or "PV":
                return grid.Add(source, "gen", [.. place, active, .. limits]);
            case "PQ":
                return grid.Add(source, "sgen", [.. place, active, ("q_mvar", source.Optional($"q{suffix}")), .. limits]);
            default:
                source.Refuse("calc_type", "vavm, pvm or pq");
                return null;
        }
    }

    /// <summary>
    /// A store's power counts as drawn. SimBench's pMin and pMax only span its profile, so a DSO runs it both ways up to sR.
    /// </summary>
    private void AddStorage(Entry store)
    {
        var bus = grid.BusOf(store);
        if (!asOperator)
        {
            grid.Add(store, "storage", ("bus", bus), ("p_mw", store.Optional("pStor") ?? 0), ("q_mvar", store.Optional("qStor")));
        }
        else if (asFeeder && store.Optional("eStore") == 0)
        {
            store.Warn($"holds no energy.", "It is left out.");
        }
        else if (asFeeder)
        {
            var mva = store.Positive("sR");
            var element = grid.Add(store, "storage",
            [
                ("bus", bus), ("p_mw", 0), ("max_e_mwh", store.Positive("eStore")),
                ("soc_percent", 100 * store.Within("chargeLevel", 0, 1, 0.5)),
                .. Limits(
                    -mva, mva, Math.Clamp(store.Optional("qMin") ?? -mva, -mva, 0),
                        Math.Clamp(store.Optional("qMax") ?? mva, 0, mva)),
            ]);
            Generators[element] = new([.. Enumerable.Range(0, 8).Select(k => Chord(mva, k * Math.PI / 4, (k + 1) * Math.PI / 4))])
            {
                Efficiency = store.Within("etaStore", 0.01, 1, 1),
            };
        }
    }
}
