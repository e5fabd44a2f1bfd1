using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>
/// Reads what a TSO's and a DSO's keys have in common: limits, loads and outages. The grid is null if its case was wrong.
/// </summary>
internal sealed class NetworkReader(Node keys, Grid? grid, CaseDetails? details, SeriesReader series, Problems problems)
{
    private const int MaxOutages = 100_000;

    private readonly Dictionary<int, Bus>? buses = grid?.Buses.ToDictionary(bus => bus.Number);
    private readonly List<(Node At, PeriodRange Periods)> scheduled = [];

    public GridParts Parts { get; } = new(grid, keys["case"]?.Text, problems);

    /// <summary>A bus that the case has and that is in service.</summary>
    public int? Bus(Node? node, string key) => Parts.Bus(node, key);

    /// <summary>Reads the limits, loads and outages.</summary>
    /// <param name="ofCase">The profiles that the case brings.</param>
    /// <param name="outageKeys">The keys of an outage; the second names a unit or generator.</param>
    /// <param name="takeOut">Receives each outage of a unit or generator.</param>
    /// <param name="pcc">The number of a feeder's PCC.</param>
    public GridPlan? Read(
        CaseSeries ofCase, string[] outageKeys, Action<Node, IReadOnlyList<PeriodRange>> takeOut, int? pcc = null)
    {
        var limited = new LimitReader(keys, Parts, details ?? new(), problems).Apply(grid, pcc);
        var load = series.Read(keys["load"], "load") ?? Series.One;
        var busLoads = BusLoads(keys["bus_loads"]);
        var plant = outageKeys[1];
        List<BranchOutage> outages = [];
        foreach (var outage in problems.Maps(keys["outages"], "outages", MaxOutages, "an outage", outageKeys))
        {
            var periods = outage["periods"] is { } given
                ? problems.Periods(given, "periods")
                : [new PeriodRange(0, Timeline.MaxPeriods)];
            scheduled.AddRange(periods.Select(range => (outage, range)));
            if (outage["branch"] is null == outage[plant] is null)
            {
                problems.Add(
                    outage,
                    $"An outage needs either 'branch' or '{plant}'.",
                    "Give one, such as {branch: [3, 4], periods: 8-11}.");
            }
            else if (outage[plant] is { } name)
            {
                takeOut(name, periods);
            }
            else if (Parts.Branch(outage["branch"]!) is { } branch)
            {
                outages.AddRange(periods.Select(range => new BranchOutage(branch, range)));
            }
        }

        return limited is null
            ? null
            : new GridPlan(limited) { Load = load, BusLoads = busLoads, CaseLoads = ofCase.Loads(), Outages = outages };
    }

    /// <summary>
    /// Warns of the buses that outages leave dark, and returns them with the outage and period that first do so.
    /// </summary>
    public Dictionary<int, (Node At, int Period)> FindDarkBuses(Func<int, Grid> gridAt, int periods)
    {
        Dictionary<int, (Node At, int Period)> found = [];

        // Buses go dark only when an outage begins.
        foreach (var (at, range) in scheduled.Where(outage => outage.Periods.First < periods)
            .DistinctBy(outage => outage.Periods.First))
        {
            var dark = gridAt(range.First).Buses.Where(bus => !bus.InService && buses![bus.Number].InService).ToList();
            var known = found.Count;
            dark.ForEach(bus => found.TryAdd(bus.Number, (at, range.First)));
            if (found.Count > known)
            {
                problems.Warn(
                    at,
                    $"From period {range.First}, outages cut off {Topology.Name(dark)}.",
                    FormattableString.Invariant(
                        $"The load of {dark.Sum(bus => bus.LoadMw):G4} MW there is not served, and units are off."));
            }
        }

        return found;
    }

    private Dictionary<int, Series> BusLoads(Node? node)
    {
        if (node is { Entries: null })
        {
            problems.Add(
                node, $"'bus_loads' is {node.Shown}.", "Give buses with their factors, such as {12: shops, 18: 0.5}.");
        }

        Dictionary<int, Series> factors = [];
        foreach (var (key, value) in node?.Entries ?? [])
        {
            if ((Bus(key, "bus_loads"), series.Read(value, "bus_loads")) is ({ } bus, { } factor))
            {
                factors[bus] = factor;
                if (buses?[bus] is { LoadMw: 0, LoadMvar: 0 })
                {
                    problems.Warn(
                        key, $"Bus {bus}{PartNames.Suffix(buses[bus].Name)} has no load for this factor to scale.",
                        details!.Carriers.TryGetValue(bus, out var carrier)
                            ? $"Closed switches join it to bus {carrier}, which carries their loads: name that one."
                            : "Give it a load in the case.");
                }
            }
        }

        return factors;
    }
}
