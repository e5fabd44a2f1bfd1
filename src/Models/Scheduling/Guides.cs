using FlexSim.Models.Planning;

namespace FlexSim.Models.Scheduling;

/// <summary>
/// Turns a DSO's needs and its latest plan into what its units may do in a period, and what their energy is worth.
/// </summary>
internal static class Guides
{
    /// <summary>
    /// A store that ends a period off its plan by its whole capacity pays this many times the mean price for each MWh of that.
    /// Less lets the period's true prices correct the plan, and more keeps small errors of price from moving whole stores.
    /// </summary>
    private const double Stiffness = 3;

    /// <summary>
    /// The share of its planned charging that a store counts on, where the grid is not sure to carry that much.
    /// </summary>
    private const double Trust = 0.97;

    /// <summary>A need may not hang on the very voltage that the TSO expects, or gave last.</summary>
    private const double VoltageRoomPu = 0.002;

    /// <summary>By unit; null if nothing guides any unit.</summary>
    /// <param name="plan">The DSO's inputs.</param>
    /// <param name="period">The period.</param>
    /// <param name="states">The states at its start.</param>
    /// <param name="stepHours">Its length.</param>
    /// <param name="schedule">Its latest plan, if it has one.</param>
    /// <param name="lastVoltagePu">The PCC's voltage in the period before, if it had a setpoint.</param>
    /// <param name="cancellation">Stops IPOPT.</param>
    public static UnitGuide?[]? Of(
        DsoPlan plan, int period, UnitStates states, double stepHours, Schedule? schedule, double? lastVoltagePu,
        CancellationToken cancellation)
    {
        schedule = schedule?.Covers(period) == true ? schedule : null;
        var guides = plan.OwnGuides(period, states, stepHours);
        if (schedule is null && guides.All(guide => guide is null))
        {
            return null;
        }

        var sure = SureNeeds.Of(plan, stepHours);
        foreach (var (k, unit) in plan.Units.Index())
        {
            var (guide, needs) = (guides[k], sure[k]);
            if (schedule?.Courses.FirstOrDefault(course => course.Position == k) is { } course)
            {
                guide = Following(unit, course, schedule, period, stepHours);
                needs = needs is null ? null : Planned(unit, needs, course, schedule.First, period, stepHours);
            }

            var ceilingMw = needs?.CeilingMw(period, states.StoredMwh[k]) ?? double.PositiveInfinity;
            guides[k] = guide is null
                ? null
                : guide with { MinMw = Math.Min(guide.MinMw, ceilingMw), MaxMw = Math.Min(guide.MaxMw, ceilingMw) };
        }

        var feeder = plan.Unguided(period, states, stepHours);
        var voltagePu = schedule?.VoltagePu[period - schedule.First] - VoltageRoomPu
            ?? Math.Max((feeder.Pcc.MinVoltagePu + feeder.Pcc.MaxVoltagePu) / 2, lastVoltagePu - VoltageRoomPu ?? 0);
        return SureNeeds.Widen(plan, feeder, guides, voltagePu, cancellation) ?? guides;
    }

    private static UnitGuide Following(UnitPlan unit, Course course, Schedule schedule, int period, double stepHours)
    {
        var guide = unit.RampMwPerHour * stepHours is { } reachMw
            && schedule.Approach(course.Position, period, reachMw) is var (min, max)
            ? new UnitGuide(min, max)
            : UnitGuide.Free;
        return unit.Storage is not { } store ? guide : guide with
        {
            PlannedMwh = course.StoredMwh[period - schedule.First],
            ValuePerMwh = course.ValuePerMwh[period - schedule.First],
            PullPerMw2 = store.CapacityMwh > 0 ? Stiffness * schedule.PricePerMwh * stepHours / store.CapacityMwh : 0,
        };
    }

    /// <summary>The plan has shown that the grid carries its charging, which may be more than is sure without a plan.</summary>
    private static Needs Planned(UnitPlan unit, Needs sure, Course course, int first, int period, double stepHours)
    {
        var last = first + course.PMw.Count - 1;
        return new Needs(
            unit,
            new PeriodRange(period, last),
            stepHours,
            later => Math.Max(sure.ChargeMw(later), -Trust * course.PMw[later - first]),
            sure.FloorMwh(last));
    }
}
