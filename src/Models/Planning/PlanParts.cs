using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <summary>The periods from First to Last, both included.</summary>
internal readonly record struct PeriodRange(int First, int Last)
{
    public int Count => Last - First + 1;

    public IEnumerable<int> Periods => Enumerable.Range(First, Count);

    public bool Contains(int period) => First <= period && period <= Last;
}

/// <summary>Takes the branch at this position in its grid out of service.</summary>
internal readonly record struct BranchOutage(int Branch, PeriodRange Periods);

/// <summary>A load at its nominal power, with factors of its own on p and on q.</summary>
internal sealed record ProfiledLoad(int Bus, Power Power, Series Active, Series Reactive)
{
    public Power At(int period) => new(Power.PMw * Active[period], Power.QMvar * Reactive[period]);
}

/// <summary>A·p² + B·p + C per hour, with p in MW.</summary>
internal sealed record CostPlan(Series A, Series B, Series C)
{
    public CostCurve At(int period) => CostCurve.Quadratic(A[period], B[period], C[period]);
}
