using FlexSim.Models.Consensus;

namespace FlexSim.Actors.Schemes.Admm;

/// <summary>Answers the DSOs' points with guidance, and with setpoints once they agree with its own.</summary>
internal sealed class AdmmTso(AdmmSettings settings) : ITsoSide
{
    public TsoMove Answer(TsoTurn turn)
    {
        var kept = GridMemory.FromNumbers(turn.Memory);
        Proposal[] proposals =
        [
            .. turn.Messages.Select(from =>
                new Proposal(from.Dso, from.PccBus, from.Signal.PointAt(0), kept.Couplings.GetValueOrDefault(from.Place))),
        ];
        var answer = GridStep.Solve(turn.Grid, proposals, turn.Round, kept.Start, settings, turn.Cancellation);
        var couplings = turn.Messages.Select(from => from.Place).Zip(answer.Couplings).ToDictionary();
        var move = answer.Result is { } result ? TsoMove.Settle(result)
            : answer.OutOfRounds ? TsoMove.GiveUp()
            : TsoMove.Ask(answer.Couplings.Select(coupling => coupling.Guidance.ToNumbers()));
        return move with
        {
            Memory = new GridMemory(couplings, answer.Start).ToNumbers(),
            Residuals = double.IsNaN(answer.Primal) ? null : new Residuals(answer.Primal, answer.Dual),
            Iterations = answer.Iterations,
        };
    }
}
