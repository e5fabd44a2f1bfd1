using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Planning;

namespace FlexSim.Models.Scheduling;

/// <summary>A unit whose periods depend on each other, in a problem over several.</summary>
/// <param name="Unit">Its position in its feeder.</param>
/// <param name="Steps">Its output.</param>
/// <param name="Store">Null for a unit that has only a ramp limit.</param>
internal sealed record UnitChain(int Unit, Step[] Steps, StoreChain? Store);

/// <summary>A DSO's stores and ramp limits over a span of periods.</summary>
/// <param name="Dso">Its name in messages.</param>
/// <param name="Plan">Its inputs.</param>
/// <param name="States">Its states before the span.</param>
/// <param name="Span">The periods.</param>
/// <param name="StepHours">Their length.</param>
internal sealed record UnitChains(string Dso, DsoPlan Plan, UnitStates States, PeriodRange Span, double StepHours)
{
    /// <summary>The least energy at the span's end by unit, for what lies beyond it; empty for none.</summary>
    public IReadOnlyList<double> EndMwh { get; init; } = [];

    public StoreSpan? StoreOf(int unit) => Plan.Units[unit].Storage is { } store
        ? StoreSpan.Of(store, Span, States.StoredMwh[unit], EndMwh.ElementAtOrDefault(unit))
        : null;

    public List<UnitChain> AddTo(Problem problem, IReadOnlyList<(Feeder Feeder, Output?[] Outputs)> periods, double unmetPerMwh)
    {
        List<UnitChain> chains = [];
        foreach (var (k, unit) in Plan.Units.Index().Where(unit => unit.Item.IsCoupled))
        {
            Step[] steps =
            [
                .. periods.Select(at =>
                    Step.Of(at.Outputs[k], at.Feeder.Units[k].Capability.MinPMw, at.Feeder.Units[k].Capability.MaxPMw)),
            ];
            if (unit.RampMwPerHour * StepHours is { } reachMw)
            {
                problem.AddRamp(new Block(Dso, "ramp limit", _ => Names.Unit(unit.Unit)), steps, States.LastPMw[k], reachMw);
            }

            var store = StoreOf(k) is { } span
                ? new StoreChain(problem, span, steps, StepHours, unmetPerMwh, forced: unit.RampMwPerHour is not null)
                : null;
            chains.Add(new UnitChain(k, steps, store));
        }

        return chains;
    }
}
