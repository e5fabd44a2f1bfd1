using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Scheduling;

/// <summary>Tap changers in a problem over several periods.</summary>
internal static class TapCourse
{
    /// <summary>A feeder with the tap changers of a span's start, each free within what it can reach by a period.</summary>
    public static Feeder WithReach(this Feeder feeder, UnitChains chains, int period) => feeder.WithTaps(
    [
        .. chains.Plan.TapsAt(chains.States).Select(tap => tap with
        {
            StepsPerPeriod = tap.StepsPerPeriod is { } steps
                ? (int)Math.Min(TapChanger.MaxPositions, steps * (period - chains.Span.First + 1L))
                : null,
        }),
    ]);

    /// <summary>The feeder that an offer samples: its PCC has the range of voltages that the taps at its head can make.</summary>
    public static Feeder Stretched(this Feeder feeder, CancellationToken cancellation)
    {
        if (feeder.Taps.Count == 0)
        {
            return feeder;
        }

        var search = new TapSearch(feeder, cancellation);
        return search.Layout.Stretched(search.ForOffer(withLadder: true));
    }

    /// <summary>Of the whole positions that an offer covers, those that serve best at some prices and a PCC voltage.</summary>
    public static int[] BestPositions(this Feeder feeder, Expectation at, CancellationToken cancellation)
    {
        if (feeder.Taps.Count == 0)
        {
            return [];
        }

        var search = new TapSearch(feeder, cancellation);
        var (layout, start) = (search.Layout, search.ForOffer(withLadder: true));
        var voltagePu = Math.Clamp(at.VoltagePu, feeder.Pcc.MinVoltagePu, feeder.Pcc.MaxVoltagePu);
        return layout.PositionsAt(layout.Head is null ? start : search.ForPrices(
            new PccPoint(at.PricePerMwh, at.PricePerMvarh, 0),
            PccPoint.Axis(2, voltagePu),
            PccPoint.Axis(2, double.PositiveInfinity),
            start,
            headOnly: true));
    }

    /// <summary>The best positions of each period in turn, each within reach of those before it.</summary>
    public static int[][] Positions(
        UnitChains chains, IEnumerable<Feeder> feeders, IReadOnlyList<Expectation> expected, CancellationToken cancellation)
    {
        var states = chains.States;
        return [.. feeders.Select((feeder, t) =>
        {
            var positions = feeder.WithTaps(chains.Plan.TapsAt(states)).BestPositions(expected[t], cancellation);
            states = states with { TapPositions = positions };
            return positions;
        })];
    }

    /// <summary>
    /// The feeder in one period of a plan, with its stores steered by their worth and only a weak pull. So they would do more
    /// than planned where another position lets them.
    /// </summary>
    public static Feeder Steered(this Feeder feeder, UnitChains chains, Schedule schedule, int t) => feeder.WithUnits((unit, k) =>
    {
        if (chains.Plan.Units[k].Storage is not { CapacityMwh: > 0 } store)
        {
            return unit;
        }

        var course = schedule.Courses.First(own => own.Position == k);
        var guide = UnitGuide.Free with
        {
            PlannedMwh = course.StoredMwh[t],
            ValuePerMwh = course.ValuePerMwh[t],
            PullPerMw2 = schedule.PricePerMwh * chains.StepHours / store.CapacityMwh,
        };
        var beforeMwh = t == 0 ? chains.States.StoredMwh[k] : course.StoredMwh[t - 1];
        return guide.Apply(unit, store, schedule.First + t, beforeMwh, chains.StepHours);
    });

    /// <summary>A feeder without tap changers, with a plan's fixed at some positions.</summary>
    public static Feeder At(this Feeder feeder, DsoPlan plan, int[] positions) =>
        feeder.WithTaps([.. plan.Taps.Zip(positions, (tap, position) => tap with { Position = position })]).HeldAt([]);
}
