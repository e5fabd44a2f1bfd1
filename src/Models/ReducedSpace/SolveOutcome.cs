namespace FlexSim.Models.ReducedSpace;

internal enum SolveOutcome
{
    /// <summary>A local optimum, at which a converged power flow holds every limit.</summary>
    Solved,

    /// <summary>The violation came to a local minimum above zero.</summary>
    Infeasible,

    /// <summary>No verdict.</summary>
    Stalled,
}
