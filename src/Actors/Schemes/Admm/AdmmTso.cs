using FlexSim.Models.Consensus;

namespace FlexSim.Actors.Schemes.Admm;

/// <summary>Answers the DSOs' points with guidance, and with setpoints once they agree with its own.</summary>
internal sealed class AdmmTso(AdmmSettings settings) : ITsoSide
{
    public TsoMove Answer(TsoTurn turn)
    {
        // The memory is a DSO's place and its coupling, for each DSO that was answered. One that dropped out starts cold.
        var kept = turn.Memory.Chunk(1 + Coupling.Length).ToDictionary(row => (int)row[0], row => Coupling.FromNumbers(row[1..]));
        Proposal[] proposals =
        [
            .. turn.Messages.Select(
                from => new Proposal(from.Dso, from.PccBus, from.Signal.PointAt(0), kept.GetValueOrDefault(from.Place))),
        ];
        var answer = GridStep.Solve(turn.Grid, proposals, turn.Round, settings, turn.Cancellation);
        var move = answer.Result is { } result ? TsoMove.Settle(result)
            : answer.OutOfRounds ? TsoMove.GiveUp()
            : TsoMove.Ask(answer.Couplings.Select(coupling => coupling.Guidance.ToNumbers()));
        return move with
        {
            Memory = [.. turn.Messages.Zip(answer.Couplings).SelectMany(pair => pair.Second.ToNumbers().Prepend(pair.First.Place))],
            Residuals = double.IsNaN(answer.Primal) ? null : new Residuals(answer.Primal, answer.Dual),
            Iterations = answer.Iterations,
        };
    }
}
