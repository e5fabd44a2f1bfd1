using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>
/// Reads what a TSO's and a DSO's keys have in common: loads and outages. The grid is null if its case was wrong.
/// </summary>
internal sealed class NetworkReader(Node keys, Grid? grid, SeriesReader series, Problems problems)
{
    private const int MaxOutages = 100_000;

    private readonly Dictionary<int, Bus>? buses = grid?.Buses.ToDictionary(bus => bus.Number);
    private readonly List<(Node At, PeriodRange Periods)> scheduled = [];

    /// <summary>A bus that the case has and that is in service.</summary>
    public int? Bus(Node? node, string key)
    {
        if (problems.BusNumber(node, key) is not { } number)
        {
            return null;
        }

        if (buses is not null && buses.GetValueOrDefault(number) is not { InService: true })
        {
            var (cause, remedy) = buses.ContainsKey(number)
                ? ("is out of service", "Choose another bus, or connect it in the case.")
                : ("does not exist", $"Its buses are numbered between {buses.Keys.Min()} and {buses.Keys.Max()}.");
            problems.Add(node!, $"Bus {number} {cause} in {keys["case"]!.Text}.", remedy);
            return null;
        }

        return number;
    }

    /// <summary>Reads the loads and outages.</summary>
    /// <param name="outageKeys">The keys of an outage; the second names a unit or generator.</param>
    /// <param name="takeOut">Receives each outage of a unit or generator.</param>
    public GridPlan? Read(string[] outageKeys, Action<Node, IReadOnlyList<PeriodRange>> takeOut)
    {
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
            else if (Branch(outage["branch"]!) is { } branch)
            {
                outages.AddRange(periods.Select(range => new BranchOutage(branch, range)));
            }
        }

        return grid is null ? null : new GridPlan(grid) { Load = load, BusLoads = busLoads, Outages = outages };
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
                node, $"'bus_loads' is {node.Shown}.", "Give bus numbers with their factors, such as {12: shops, 18: 0.5}.");
        }

        Dictionary<int, Series> factors = [];
        foreach (var (key, value) in node?.Entries ?? [])
        {
            if ((Bus(key, "bus_loads"), series.Read(value, "bus_loads")) is ({ } bus, { } factor))
            {
                factors[bus] = factor;
                if (buses?[bus] is { LoadMw: 0, LoadMvar: 0 })
                {
                    problems.Warn(key, $"Bus {bus} has no load for this factor to scale.", "Give it a load in the case.");
                }
            }
        }

        return factors;
    }

    /// <summary>A branch by its two buses, or by its row in the case counted from 1.</summary>
    private int? Branch(Node node)
    {
        if (node.Items is not [var first, var second])
        {
            if (Values.IsNumber(node, out _))
            {
                return (int?)problems.Whole(node, "branch", 1, grid?.Branches.Count ?? int.MaxValue) - 1;
            }

            problems.Add(node, $"'branch' is {node.Shown}.", "Give its two buses, such as [3, 4], or its row in the case.");
            return null;
        }

        if ((Bus(first, "branch"), Bus(second, "branch")) is not ({ } from, { } to) || grid is null)
        {
            return null;
        }

        var rows = grid.Branches.Index()
            .Where(b => (b.Item.FromBus, b.Item.ToBus) == (from, to) || (b.Item.FromBus, b.Item.ToBus) == (to, from))
            .Where(b => b.Item.InService)
            .Select(b => b.Index + 1).ToList();
        if (rows.Count != 1)
        {
            problems.Add(
                node,
                $"{(rows.Count == 0 ? "No branch in service joins" : $"{rows.Count} branches join")} buses {from} and {to}.",
                rows.Count == 0
                    ? "Check the numbers against the case."
                    : $"Give one by its row in the case: {string.Join(" or ", rows)}.");
        }

        return rows is [var row] ? row - 1 : null;
    }
}
