using FlexSim.Models.Grids;

namespace FlexSim.Models.Scheduling;

/// <summary>An exchange at a PCC and its cost per hour, or a change of both.</summary>
internal readonly record struct Corner(double PMw, double QMvar, double CostPerHour)
{
    public static Corner operator -(Corner a, Corner b) => new(a.PMw - b.PMw, a.QMvar - b.QMvar, a.CostPerHour - b.CostPerHour);
}

/// <summary>What a DSO expects of one period. Without corners it expects to exchange nothing.</summary>
/// <param name="Corners">Its merit order with the stores idle, by rising p.</param>
/// <param name="Arms">Changes of q, each with the cost that it takes. A share x of one costs x² of that.</param>
internal sealed record PeriodOutlook(IReadOnlyList<Corner> Corners, IReadOnlyList<Corner> Arms)
{
    /// <summary>What its grid allows at the PCC, whatever the stores could do.</summary>
    public (double MinMw, double MaxMw) Export { get; init; }

    /// <summary>The range of the pooled store's output.</summary>
    public (double MinMw, double MaxMw) Pool { get; init; }

    /// <summary>The pooled store's wear.</summary>
    public CostCurve PoolCost { get; init; } = CostCurve.Zero;
}

/// <summary>All that a DSO tells the TSO in an outlook. It names no bus or unit.</summary>
/// <param name="VoltagePu">The PCC's limits.</param>
/// <param name="Periods">The periods of the horizon.</param>
/// <param name="Pool">Its stores as one; null without any.</param>
internal sealed record FeederOutlook((double Min, double Max) VoltagePu, IReadOnlyList<PeriodOutlook> Periods, StoreSpan? Pool);

/// <summary>What the TSO expects at a PCC in one period.</summary>
internal readonly record struct Expectation(double PMw, double VoltagePu, double PricePerMwh, double PricePerMvarh);

/// <summary>The planned course of a unit or generator. The energy and its worth are empty without a store.</summary>
/// <param name="Position">Its position in its feeder or grid.</param>
/// <param name="PMw">Its output.</param>
/// <param name="StoredMwh">Its energy at each period's end.</param>
/// <param name="ValuePerMwh">What one more MWh would be worth then.</param>
internal sealed record Course(
    int Position, IReadOnlyList<double> PMw, IReadOnlyList<double> StoredMwh, IReadOnlyList<double> ValuePerMwh);

/// <summary>An operator's own plan, which it tells nobody.</summary>
/// <param name="First">The first period.</param>
/// <param name="Courses">Each store, and whatever has a ramp limit.</param>
internal sealed record Schedule(int First, IReadOnlyList<Course> Courses)
{
    /// <summary>A DSO's: the PCC's voltage by period.</summary>
    public IReadOnlyList<double> VoltagePu { get; init; } = [];

    /// <summary>A DSO's: the mean size of the prices that it planned at.</summary>
    public double PricePerMwh { get; init; }

    public bool Covers(int period) => Courses.Count > 0 && period >= First && period - First < Courses[0].PMw.Count;

    /// <summary>
    /// The outputs from which a ramp still reaches the next period's planned one; null where the plan has none.
    /// </summary>
    public (double MinMw, double MaxMw)? Approach(int position, int period, double reachMw)
    {
        if (!Covers(period) || !Covers(period + 1)
            || Courses.FirstOrDefault(course => course.Position == position) is not { } own)
        {
            return null;
        }

        var (nowMw, nextMw) = (own.PMw[period - First], own.PMw[period + 1 - First]);
        return (Math.Min(nowMw, nextMw - reachMw), Math.Max(nowMw, nextMw + reachMw));
    }
}
