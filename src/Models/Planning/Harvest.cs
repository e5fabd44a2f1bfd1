using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <summary>
/// The active power that is lost unless it is taken: that of a generator or unit with an availability, and of a unit whose
/// power is free. A store loses nothing by waiting, and plant that is out or cut off has nothing to give.
/// </summary>
internal static class Harvest
{
    /// <summary>By unit; null for one that cannot be curtailed.</summary>
    public static double?[] AvailableMw(this DsoPlan plan, int period, double stepHours)
    {
        var dark = plan.Network.HasOutage(period)
            ? plan.Network.At(period).Buses.Where(bus => !bus.InService).Select(bus => bus.Number).ToHashSet()
            : null;
        return [.. plan.Units.Select(unit => !CanBeCurtailed(unit) ? (double?)null
            : dark?.Contains(unit.Unit.Bus) == true ? 0
            : Largest(unit.At(period, storedMwh: 0, lastPMw: null, stepHours).Capability))];

        static double Largest(Capability capability) => Math.Min(capability.MaxPMw, capability.RadiusMva);
    }

    /// <summary>That power over all units, less the load.</summary>
    public static double SurplusMw(this DsoPlan plan, int period) =>
        (plan.AvailableMw(period, stepHours: 1).Sum() ?? 0)
        - plan.Network.At(period).Buses.Where(bus => bus.InService).Sum(bus => bus.DemandMw);

    /// <summary>By generator; null for one that cannot be curtailed.</summary>
    public static double?[] AvailableMw(this TsoPlan plan, int period)
    {
        var available = new double?[plan.Network.Grid.Generators.Count];
        Grid? grid = null;
        foreach (var generator in plan.Generators.Where(generator => generator.Availability is not null))
        {
            var now = (grid ??= plan.GridAt(period)).Generators[generator.Generator];
            available[generator.Generator] = !now.InService ? 0 : double.IsFinite(now.MaxPMw) ? now.MaxPMw : null;
        }

        return available;
    }

    private static bool CanBeCurtailed(UnitPlan plan) => plan is { Storage: null, Unit.Capability.MaxPMw: > 0 }
        && (plan.Availability is not null || (plan.Unit.Capability.MinPMw >= 0 && IsFree(plan)));

    private static bool IsFree(UnitPlan plan) => plan.Cost is { } cost
        ? cost.A.Values.Concat(cost.B.Values).All(value => value == 0)
        : plan.Unit.ActiveCost.At(plan.Unit.Capability.MaxPMw) == plan.Unit.ActiveCost.At(0);
}
