using FlexSim.Models.Consensus;

namespace FlexSim.Actors.Schemes.Admm;

/// <summary>Answers the TSO's guidance with the DSO's best point.</summary>
internal sealed class AdmmDso(AdmmSettings settings) : IDsoSide
{
    public DsoMove Answer(DsoTurn turn)
    {
        var guidance = turn.Round == 0 ? (Guidance?)null : Guidance.FromNumbers(turn.Signal);

        // The memory starts with the tap positions.
        var taps = turn.Feeder.Taps.Count;
        var memory = FeederMemory.FromNumbers([.. turn.Memory.Skip(taps)]);
        int[]? last = turn.Round == 0 ? null : [.. turn.Memory.Take(taps).Select(position => (int)position)];
        var positions = TapStep.Positions(
            turn.Feeder, guidance ?? Guidance.First(memory?.Guidance, settings), last, turn.Round, turn.Cancellation);
        var answer = FeederStep.Solve(
            turn.Feeder.HeldAt(positions), guidance, memory, settings, turn.OfferSettings.Solver, turn.Cancellation);
        return answer.Memory is { } kept
            ? DsoMove.Send(Axes.ToNumbers(kept.Point)) with
            {
                Memory = [.. positions.Select(position => (double)position), .. kept.ToNumbers()],
                FallbackSolves = answer.FallbackSolves,
            }
            : DsoMove.Withhold(answer.Failure!);
    }
}
