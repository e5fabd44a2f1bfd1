using FlexSim.Models.Consensus;

namespace FlexSim.Actors.Schemes.Admm;

/// <summary>Answers the TSO's guidance with the DSO's best point.</summary>
internal sealed class AdmmDso(AdmmSettings settings) : IDsoSide
{
    public DsoMove Answer(DsoTurn turn)
    {
        var guidance = turn.Round == 0 ? (Guidance?)null : Guidance.FromNumbers(turn.Signal);
        var answer = FeederStep.Solve(
            turn.Feeder, guidance, FeederMemory.FromNumbers(turn.Memory), settings, turn.OfferSettings.Solver, turn.Cancellation);
        return answer.Memory is { } kept
            ? DsoMove.Send(Axes.ToNumbers(kept.Point)) with { Memory = kept.ToNumbers(), FallbackSolves = answer.FallbackSolves }
            : DsoMove.Withhold(answer.Failure!);
    }
}
