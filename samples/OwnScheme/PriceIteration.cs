using FlexSim.Actors.Schemes;
using FlexSim.Models.Flexibility;

namespace FlexSim.OwnScheme;

/// <summary>
/// A DSO answers the TSO's prices and voltage with the exchange that pays it best. It sends that p and q, and the voltages that
/// it allows.
/// </summary>
public sealed class PriceTaker : IDsoSide
{
    /// <summary>What a step costs, per hour and MW². Less is faster, until the prices and the answers swing.</summary>
    private const double Inertia = 3;

    public DsoMove Answer(DsoTurn turn)
    {
        // The first round has no prices yet, so the DSO stays as near as it can to its last exchange, or to none.
        var last = turn.Memory is [var p, var q] ? new PccPoint(p, q, 1) : new PccPoint(0, 0, 1);
        var best = turn.Signal is [var perMwh, var perMvarh, var voltage]
            ? turn.Respond(new(perMwh, perMvarh, 0), last with { V = voltage }, new(Inertia, Inertia, double.PositiveInfinity))
            : turn.Respond(default, last, new(1000, 1000, 1000));
        return best is { } point
            ? DsoMove.Send(point.P, point.Q, turn.Feeder.Pcc.MinVoltagePu, turn.Feeder.Pcc.MaxVoltagePu) with
            {
                Memory = [point.P, point.Q],
            }
            : DsoMove.Withhold("No dispatch holds its limits at that voltage.");
    }
}

/// <summary>The TSO takes the exchanges as given, and answers with its nodal prices and voltages until they settle.</summary>
public sealed class PriceSetter : ITsoSide
{
    private const double ToleranceMw = 1e-3;
    private const int MaxRounds = 100;

    public TsoMove Answer(TsoTurn turn)
    {
        var solution = turn.Clear([.. turn.Messages.Select(message => Held(message.Signal))]);
        if (solution.Failure is not null)
        {
            return TsoMove.Settle(solution);
        }

        double[] exchanges = [.. turn.Messages.SelectMany(message => message.Signal.Take(2))];
        var moved = turn.Round > 0 && turn.Memory.Count == exchanges.Length
            ? exchanges.Zip(turn.Memory, (now, before) => Math.Abs(now - before)).Max()
            : double.PositiveInfinity;
        var move = moved < ToleranceMw ? TsoMove.Settle(solution)
            : turn.Round + 1 == MaxRounds ? TsoMove.GiveUp()
            : TsoMove.Ask(solution.Setpoints.Select(at => new[] { at.PricePerMwh, at.PricePerMvarh, at.Point.V }));
        return move with { Memory = exchanges, Residuals = new Residuals(moved) };
    }

    private static Offer Held(IReadOnlyList<double> sent)
    {
        var (low, high) = (new PccPoint(sent[0], sent[1], sent[2]), new PccPoint(sent[0], sent[1], sent[3]));
        return new Offer(low, high, Center: low, Scale: new PccPoint(1, 1, 1));
    }
}
