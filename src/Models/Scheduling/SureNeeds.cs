using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Scheduling;

/// <summary>What the grid has to say about needs: a fleet on a weak line cannot leave its charging to the last hours.</summary>
internal static class SureNeeds
{
    /// <summary>An output this share of its unit's size outside a range is the solver's noise.</summary>
    private const double Noise = 1e-4;

    /// <summary>
    /// A range that the grid widens gets this share of the unit's size on top, so that the region has an inside.
    /// </summary>
    private const double Room = 0.01;

    /// <summary>A store's range is for a need, and gives way after a range that only follows a plan.</summary>
    private const double NeedOverPlan = 3;

    /// <summary>The result depends on the plan alone, so it is worked out once.</summary>
    private static readonly ConditionalWeakTable<DsoPlan, Tuple<double, Needs?[]>> Known = [];

    /// <summary>
    /// By unit, with the rates at which the grid can charge all stores with needs at once, at the middle of the PCC's voltages
    /// and the tap positions that are one period from the first.
    /// </summary>
    public static IReadOnlyList<Needs?> Of(DsoPlan plan, double stepHours)
    {
        if (Known.TryGetValue(plan, out var known) && known.Item1 == stepHours)
        {
            return known.Item2;
        }

        var own = plan.NeedsOf(stepHours);
        ConcurrentDictionary<int, UnitGuide?[]> allowed = [];
        Needs?[] sure = [.. plan.Units.Select((unit, k) => own[k] is null
            ? null
            : new Needs(unit, new PeriodRange(0, unit.Storage!.LastPeriod), stepHours, period => own[k]!.ChargeMw(period) > 0
                ? Math.Max(0, -allowed.GetOrAdd(period, AllCharging)[k]!.MaxMw)
                : 0))];
        Known.AddOrUpdate(plan, Tuple.Create(stepHours, sure));
        return sure;

        UnitGuide?[] AllCharging(int period)
        {
            var feeder = plan.Stateless(period).WithUnits((unit, k) => plan.Units[k].Storage is null ? unit
                : unit.Within(-own[k]?.ChargeMw(period) ?? 0, 0)).WithTaps(plan.Taps);
            UnitGuide?[] wanted =
                [.. own.Select(needs => needs is null ? null : UnitGuide.Free with { MaxMw = -needs.ChargeMw(period) })];

            // Where the grid cannot even do with the stores idle, nothing is sure.
            return Widen(plan, feeder, wanted, (feeder.Pcc.MinVoltagePu + feeder.Pcc.MaxVoltagePu) / 2, CancellationToken.None)
                ?? [.. wanted.Select(_ => UnitGuide.Free)];
        }
    }

    /// <summary>
    /// Widens the guides' ranges as little as lets the feeder hold its limits at a PCC voltage and its best tap positions, or
    /// else at any voltage. Null if no dispatch holds them.
    /// </summary>
    public static UnitGuide?[]? Widen(
        DsoPlan plan, Feeder feeder, UnitGuide?[] guides, double voltagePu, CancellationToken cancellation)
    {
        var ranges = feeder.Units.Zip(guides, (unit, guide) =>
            guide is null ? unit.Capability : unit.Capability.WithActiveRange(guide.MinMw, guide.MaxMw)).ToList();
        if (feeder.Units.Select(unit => unit.Capability).SequenceEqual(ranges))
        {
            return guides;
        }

        var priced = feeder.WithUnits((unit, k) => new Unit(unit.Name, unit.Bus, unit.Capability)
        {
            ActiveCost = Outside(unit.Capability, ranges[k]).Times(plan.Units[k].Storage is null ? 1 : NeedOverPlan),
        });
        var positions = priced.BestPositions(new Expectation(0, voltagePu, 0, 0), cancellation);
        var solver = FastRegionSolver.Of(priced.HeldAt(positions), cancellation);
        solver.Solver.Accuracy = Accuracy.Dispatch;
        var held = new PccPoint(0, 0, Math.Clamp(voltagePu, feeder.Pcc.MinVoltagePu, feeder.Pcc.MaxVoltagePu));
        var best = solver.Priced(default, held, new PccPoint(0, 0, double.PositiveInfinity))
            ?? solver.Priced(default, default, default);
        return best is null ? null : [.. guides.Select((guide, k) =>
        {
            var (pMw, capability) = (best.Outputs[k].PMw, plan.Units[k].Unit.Capability);
            var sizeMw = capability.MaxPMw - capability.MinPMw;
            return guide is null ? null
                : pMw > ranges[k].MaxPMw + Noise * sizeMw ? guide with { MaxMw = pMw + Room * sizeMw }
                : pMw < ranges[k].MinPMw - Noise * sizeMw ? guide with { MinMw = pMw - Room * sizeMw }
                : guide;
        })];
    }

    /// <summary>
    /// The distance from a range. Stores that all want their full rate also pay its square, and so share the grid.
    /// </summary>
    private static CostCurve Outside(Capability capability, Capability range)
    {
        var widthMw = capability.MaxPMw - capability.MinPMw;
        return ReferenceEquals(capability, range) ? CostCurve.Zero
            : range.MaxPMw <= capability.MinPMw ? CostCurve.Quadratic(1 / widthMw, 1 - 2 * capability.MinPMw / widthMw, 0)
            : new CostCurve([], [(range.MinPMw, -1), (0, 0), (-range.MaxPMw, 1)]);
    }
}
