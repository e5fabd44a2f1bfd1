using FlexSim.Actors.Schemes;
using FlexSim.Models.Flexibility;

namespace FlexSim.Actors.Tests;

/// <summary>
/// A scheme of three rounds in which every number depends on all that its side has heard, in this period and the ones before, so
/// that a message lost, doubled or forgotten shows.
/// </summary>
internal static class Countdown
{
    public const int Rounds = 3;

    public static Scheme Scheme { get; } = new("countdown", new DsoSide(), new TsoSide());

    private sealed class DsoSide : IDsoSide
    {
        public DsoMove Answer(DsoTurn turn)
        {
            var sum = 1 + turn.Memory.Sum() + turn.Signal.Sum();
            var move = turn.Round < Rounds - 1
                ? DsoMove.Send(sum)
                : DsoMove.Send(new WatchedMethod().MakeOffer(turn.Feeder, turn.Seed, turn.Cancellation)!);
            return move with { Memory = [sum] };
        }
    }

    private sealed class TsoSide : ITsoSide
    {
        public TsoMove Answer(TsoTurn turn)
        {
            var sum = turn.Memory.Sum() + turn.Messages.Sum(message => message.Signal.Sum());
            var move = turn.Round < Rounds - 1
                ? TsoMove.Ask(turn.Messages.Select(message => new[] { sum + message.Place }))
                : TsoMove.Settle(turn.Clear([.. turn.Messages.Select(message => message.Offer).OfType<Offer>()]));
            return move with { Memory = [sum] };
        }
    }
}
