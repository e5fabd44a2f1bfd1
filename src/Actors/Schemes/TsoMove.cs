using FlexSim.Actors.Protocol;
using FlexSim.Models.Operation;

namespace FlexSim.Actors.Schemes;

/// <summary>What the TSO does in a round.</summary>
public sealed record TsoMove
{
    private TsoMove()
    {
    }

    /// <summary>What the TSO's next turn gets back. It is stored in the TSO's own stream, and never sent.</summary>
    public IReadOnlyList<double> Memory { get; init; } = [];

    /// <summary>How far the sides are from agreeing, for <c>rounds.csv</c> and the report.</summary>
    public Residuals? Residuals { get; init; }

    /// <summary>The answers that open another round.</summary>
    internal IReadOnlyList<SignalData>? Answers { get; private init; }

    /// <summary>What ends the period. With neither this nor answers, it has not converged.</summary>
    internal ClearingResult? Result { get; private init; }

    /// <summary>IPOPT's iterations in this round.</summary>
    internal int Iterations { get; init; }

    /// <summary>Opens another round.</summary>
    /// <param name="signals">Finite numbers for each of the turn's messages, in their order.</param>
    public static TsoMove Ask(IEnumerable<IReadOnlyList<double>> signals) => new() { Answers = [.. signals.Select(Signals.Of)] };

    /// <summary>Ends the period with a solution's setpoints, or with <c>clearing_failed</c> if it has none.</summary>
    public static TsoMove Settle(TsoSolution solution) => Settle(solution.Result);

    /// <summary>Ends the period with <c>not_converged</c>.</summary>
    public static TsoMove GiveUp() => new();

    internal static TsoMove Settle(ClearingResult result) => new() { Result = result, Iterations = result.Iterations };
}

/// <summary>How far an iteration is from its end, in the scheme's own measures.</summary>
/// <param name="Primal">How far the DSOs' points are from the TSO's.</param>
/// <param name="Dual">How much the prices still move; NaN for a scheme with one measure only.</param>
public readonly record struct Residuals(double Primal, double Dual = double.NaN);
