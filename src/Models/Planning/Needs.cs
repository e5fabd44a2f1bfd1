namespace FlexSim.Models.Planning;

/// <summary>
/// A store's needs, seen from the periods before them. Its <i>floor</i> is the least energy at a period's end from which charging
/// at the given rates still meets every later need.
/// </summary>
internal sealed class Needs
{
    /// <summary>Even charging looks a day ahead, but at no more periods than this.</summary>
    private const int MostLookedAt = 1440;

    private readonly UnitPlan unit;
    private readonly Storage store;
    private readonly PeriodRange span;
    private readonly double stepHours;
    private readonly double[] floors;

    /// <param name="unit">A unit with a store.</param>
    /// <param name="span">The periods.</param>
    /// <param name="stepHours">Their length.</param>
    /// <param name="chargeMw">How fast it can charge in a period, at least 0. It is asked only where that matters.</param>
    /// <param name="endMwh">The floor at the span's end, for the needs beyond it.</param>
    public Needs(UnitPlan unit, PeriodRange span, double stepHours, Func<int, double> chargeMw, double endMwh = 0)
    {
        (this.unit, store, this.span, this.stepHours, ChargeMw) = (unit, unit.Storage!, span, stepHours, chargeMw);
        floors = new double[span.Count];
        var laterMwh = endMwh;
        for (var period = span.Last; period >= span.First; period--)
        {
            var floorMwh = floors[period - span.First] = Math.Min(store.CapacityMwh, Math.Max(store.LeastMwh(period), laterMwh));
            laterMwh = floorMwh + store.DrainedMwh(period, stepHours);
            laterMwh -= laterMwh > 0 ? chargeMw(period) * store.Efficiency * stepHours : 0;
        }
    }

    public Func<int, double> ChargeMw { get; }

    public double FloorMwh(int period) => floors[period - span.First];

    /// <summary>The largest output in a period that keeps the later needs within reach.</summary>
    public double CeilingMw(int period, double storedMwh)
    {
        var highMw = store.OutputFor(period, storedMwh, FloorMwh(period), stepHours);
        if (unit.RampMwPerHour * stepHours is not { } reachMw || TurnsInTime(period, storedMwh, highMw, reachMw))
        {
            return highMw;
        }

        var lowMw = Math.Min(highMw, unit.Unit.Capability.MinPMw);
        for (var halving = 0; halving < 40; halving++)
        {
            var middleMw = (lowMw + highMw) / 2;
            (lowMw, highMw) = TurnsInTime(period, storedMwh, middleMw, reachMw) ? (middleMw, highMw) : (lowMw, middleMw);
        }

        return lowMw;
    }

    /// <summary>
    /// The output without coordination: the least share of its rate that, kept up, meets the coming day's needs.
    /// </summary>
    public double EvenMw(int period, double storedMwh)
    {
        var last = (int)Math.Min(span.Last, period + Math.Min(MostLookedAt, Math.Ceiling(24 / stepHours)) - 1);
        double share = 0, leftMwh = storedMwh, reachMwh = 0;
        for (var later = period; later <= last; later++)
        {
            leftMwh -= store.DrainedMwh(later, stepHours);
            reachMwh += ChargeMw(later) * store.Efficiency * stepHours;
            share = reachMwh > 0 ? Math.Max(share, (FloorMwh(later) - leftMwh) / reachMwh) : share;
        }

        return -Math.Min(1, share) * ChargeMw(period);
    }

    /// <summary>The first need that charging as fast as possible still misses; null if it meets all.</summary>
    public (int Period, double Mwh)? FirstUnmet(double storedMwh)
    {
        for (var period = span.First; period <= span.Last; period++)
        {
            if (store.UnmetMwh(period, storedMwh, -ChargeMw(period), stepHours) is > 0 and var mwh)
            {
                return (period, mwh);
            }

            storedMwh = store.After(period, storedMwh, -ChargeMw(period), stepHours);
        }

        return null;
    }

    /// <summary>Whether the store stays on its floors while its ramp takes it from an output to charging at its rate.</summary>
    private bool TurnsInTime(int period, double storedMwh, double pMw, double reachMw)
    {
        storedMwh = store.Balance(period, storedMwh, pMw, stepHours);
        while (++period <= span.Last && (pMw -= reachMw) > -ChargeMw(period))
        {
            storedMwh = store.Balance(period, storedMwh, pMw, stepHours);
            if (storedMwh < FloorMwh(period))
            {
                return false;
            }
        }

        return true;
    }
}
