using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <param name="Generator">The generator's position in the grid.</param>
internal sealed record GeneratorPlan(int Generator)
{
    /// <summary>p ≤ availability × the largest p.</summary>
    public Series? Availability { get; init; }

    /// <summary>Replaces the case's active cost.</summary>
    public CostPlan? Cost { get; init; }

    public IReadOnlyList<PeriodRange> Outages { get; init; } = [];
}

/// <summary>All of the TSO's private inputs, resolved for every period.</summary>
internal sealed record TsoPlan(GridPlan Network, IReadOnlyList<GeneratorPlan> Generators)
{
    /// <summary>The grid in a period, with profiles and outages applied.</summary>
    public Grid GridAt(int period) => throw new NotImplementedException();
}
