using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <summary>The periods from First to Last, both included.</summary>
internal readonly record struct PeriodRange(int First, int Last)
{
    public bool Contains(int period) => First <= period && period <= Last;
}

/// <summary>Takes the branch at this position in its grid out of service.</summary>
internal readonly record struct BranchOutage(int Branch, PeriodRange Periods);

/// <summary>A·p² + B·p + C per hour, with p in MW.</summary>
internal sealed record CostPlan(Series A, Series B, Series C)
{
    public CostCurve At(int period) => CostCurve.Quadratic(A[period], B[period], C[period]);
}
