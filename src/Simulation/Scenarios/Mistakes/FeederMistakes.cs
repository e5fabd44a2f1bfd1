using System.Text.RegularExpressions;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios.Yaml;
using NodaTime;
using static System.FormattableString;

namespace FlexSim.Simulation.Scenarios.Mistakes;

/// <summary>Warns of a DSO's units and loads that are valid but probably not meant.</summary>
internal sealed partial class FeederMistakes(DsoPlan plan, Horizon horizon, Problems problems)
{
    /// <summary>Plants are oversized on purpose, but not this many times what their feeder can carry.</summary>
    private const double BeyondReach = 5;

    /// <summary>A unit of a tenth of the peak load, typed in kW, is this many times the peak.</summary>
    private const double BeyondPeak = 100;

    /// <summary>A store of a quarter of an hour, typed in kWh, seems to last longer than this.</summary>
    private const double LongestStoreHours = 200;

    private static readonly Duration Day = Duration.FromDays(1);

    private readonly Dictionary<int, double> reachMva = Reach.Of(plan.Network.Grid);

    /// <summary>The case's own load, or more if the factors raise it. A run at night does not make the units suspect.</summary>
    private readonly double peakMw = plan.Network.Grid.Buses.Where(bus => bus.InService && bus.LoadMw > 0)
        .GroupBy(bus => plan.Network.BusLoads.GetValueOrDefault(bus.Number, plan.Network.Load), bus => bus.LoadMw)
        .Sum(loads => loads.Sum() * Math.Max(1, loads.Key.Values.Max()));

    /// <param name="keys">The keys that the plan was read from.</param>
    public void Warn(Node keys)
    {
        if (plan.Network.Grid.Buses.FirstOrDefault(
            bus => bus.InService && bus.LoadMw > BeyondReach * reachMva.GetValueOrDefault(bus.Number)) is { } heavy)
        {
            problems.Warn(
                keys["case"]!,
                Invariant($"Bus {heavy.Number}{PartNames.Suffix(heavy.Name)} has a load of {heavy.LoadMw:G6} MW, ")
                    + "but the feeder could carry only about "
                    + Invariant($"{Rough(reachMva.GetValueOrDefault(heavy.Number))} MW there."),
                "The case may have its loads in kW, or its impedances in ohms, in place of MW and per unit.");
        }

        var units = plan.Units.ToLookup(unit => unit.Unit.Name);
        foreach (var node in keys["units"]?.Items ?? [])
        {
            if (units[problems.Name(node["name"])!].FirstOrDefault() is { } unit)
            {
                Size(node, unit);
                Store(node, unit);
                Source(node, unit);
            }
        }
    }

    private static string Rough(double value) => value >= 10 ? Invariant($"{value:F0}") : Invariant($"{value:G2}");

    private static bool HasShape(Node unit, Shape shape) =>
        shape.ToString().Equals(unit["shape"]?.Text, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(@"(?<![a-z])(pv|solar)(?![a-z])|photovolta", RegexOptions.IgnoreCase)]
    private static partial Regex SolarName();

    [GeneratedRegex(@"batter|(?<![a-z])bess(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex BatteryName();

    [GeneratedRegex(@"heat[ _-]?pump|wallbox|(?<!dis)charger|electroly[sz]er", RegexOptions.IgnoreCase)]
    private static partial Regex ConsumerName();

    private void Size(Node node, UnitPlan unit)
    {
        if ((node["rating_mw"] ?? node["polygon"]) is not { } at)
        {
            return;
        }

        // The feeder's own load takes power that no branch to the PCC carries.
        var sizeMw = unit.Unit.Capability.Vertices.Max(corner => Math.Max(Math.Abs(corner.PMw), Math.Abs(corner.QMvar)));
        var mostMw = reachMva.GetValueOrDefault(unit.Unit.Bus, double.PositiveInfinity) + peakMw;
        var measure = sizeMw > BeyondReach * mostMw
            ? $"far beyond the {Rough(mostMw)} MW or so that the feeder could carry at bus {unit.Unit.Bus}"
            : peakMw > 0 && sizeMw >= BeyondPeak * peakMw
                ? $"{Rough(sizeMw / peakMw)} times the feeder's peak load of {Rough(peakMw)} MW"
                : null;
        if (measure is not null)
        {
            problems.Warn(
                at,
                Invariant($"'{unit.Unit.Name}' has a rating of {sizeMw:G6} MW, {measure}."),
                Invariant($"If {sizeMw:G6} kW is meant, write {sizeMw / 1000:G6}."));
        }
    }

    private void Store(Node node, UnitPlan unit)
    {
        var (name, capability) = (unit.Unit.Name, unit.Unit.Capability);
        var powerMw = Math.Max(capability.MaxPMw, -capability.MinPMw);
        if (unit.Storage is null)
        {
            if (capability is { MinPMw: < 0, MaxPMw: > 0 } && horizon.Time.Periods > 1 && BatteryName().IsMatch(name))
            {
                problems.Warn(
                    node,
                    $"'{name}' has no 'storage', so it never runs empty or full.",
                    "If it is a battery, add 'storage: {capacity_mwh: …}'.");
            }
        }
        else if (capability is { MinPMw: >= 0, MaxPMw: > 0 })
        {
            problems.Warn(
                node["shape"] ?? node["polygon"] ?? node,
                $"'{name}' has a store, but its capability has no negative p, so it cannot charge.",
                "For a battery, use 'shape: fourquadrant' or 'circle', or a polygon that reaches below 0 MW.");
        }
        else if (node["storage"]?["capacity_mwh"] is { } at && unit.Storage.CapacityMwh is var mwh
            && powerMw > 0 && mwh > LongestStoreHours * powerMw)
        {
            problems.Warn(
                at,
                Invariant($"The store of '{name}' holds {mwh:G6} MWh, which is {Rough(mwh / powerMw)} hours at full power."),
                Invariant($"If {mwh:G6} kWh is meant, write {mwh / 1000:G6}."));
        }
    }

    /// <summary>Units that give power which they would not have, or too cheaply.</summary>
    private void Source(Node node, UnitPlan unit)
    {
        var name = unit.Unit.Name;
        if (unit is not { Availability: null, Storage: null, Unit.Capability: { MinPMw: >= 0, MaxPMw: > 0 } })
        {
            return;
        }

        if ((HasShape(node, Shape.Pv) || SolarName().IsMatch(name)) && RunsAtNight(unit))
        {
            problems.Warn(
                node,
                $"The PV unit '{name}' has no 'availability', so it can give its full power at night too.",
                "Give it a profile of the sun, or 'availability: 1' if this is meant.");
        }
        else if (unit.Cost is null && HasShape(node, Shape.Machine))
        {
            problems.Warn(
                node,
                $"The machine '{name}' has no 'cost', so its fuel is free.",
                "Give it one, such as 'cost: [0, 60, 0]', or [0, 0, 0] if this is meant.");
        }
        else if (HasShape(node, Shape.Machine) && node["cost"]?.Items is [_, var linear, _]
            && Values.IsNumber(linear, out var price) && price is > 0 and < 1)
        {
            problems.Warn(
                linear,
                Invariant($"The machine '{name}' costs {price:G6} a MWh, which looks like a price per kWh."),
                Invariant($"If so, write {price * 1000:G6}."));
        }
        else if (unit.Cost is null && node["shape"] is not null && ConsumerName().IsMatch(name))
        {
            problems.Warn(
                node,
                $"'{name}' sounds like a load, but it can only feed power in, and for free.",
                "A load has negative p: give it a polygon such as [[-1, 0], [0, 0]].");
        }
    }

    /// <summary>
    /// Whether the unit is in service between 22:00 and 04:00. A run without a start has no time of day, so it must last a day.
    /// </summary>
    private bool RunsAtNight(UnitPlan unit)
    {
        var time = horizon.Time;
        return (horizon.HasStart || time.Step * time.Periods >= Day) && Enumerable.Range(0, time.Periods).Any(period =>
            time.TimeOf(period).TimeOfDay.TickOfDay / (double)NodaConstants.TicksPerHour is var hour
            && (hour < 4 || hour + time.StepHours > 22) && !unit.Outages.Any(range => range.Contains(period)));
    }
}
