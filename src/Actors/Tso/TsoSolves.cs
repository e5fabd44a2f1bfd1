using System.Diagnostics;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models.Operation;

namespace FlexSim.Actors.Tso;

/// <summary>The TSO's step of a period, as a function from its state and the DSOs' answers to the events of one write.</summary>
internal static class TsoSolves
{
    /// <summary>
    /// Clears the state's period. The answers are an <c>offer_received</c> or <c>offer_missed</c> event for each connection, in
    /// their order. The fallback for a missed offer is that its DSO exchanges nothing; the others are cleared as usual.
    /// </summary>
    public static IReadOnlyList<Event> Clear(
        TsoState state, IReadOnlyList<Event> answers, CancellationToken cancellation, Action<string>? warn = null)
    {
        var (period, started) = (state.Period, Stopwatch.GetTimestamp());
        var grid = state.Plan.GridAt(period);
        PlacedOffer[] offers =
        [
            .. state.Connections.Zip(answers)
                .Where(pair => pair.Second.OfferReceived is not null)
                .Select(pair => new PlacedOffer(pair.First.Dso, pair.First.PccBus, pair.Second.OfferReceived.Offer.ToModel())),
        ];
        var result = Guarded.Solve(
            () => Clearing.Solve(grid, offers, cancellation),
            cause => new ClearingResult(new Failure(cause, null, []), [], null, 0),
            warn);

        List<Event> facts = [.. answers];
        if (result.Failure is { } failure)
        {
            facts.Add(new Event { Period = period, ClearingFailed = failure.ToData(FailureKind.Clearing, Streams.TsoName) });
        }
        else
        {
            facts.Add(new Event { Period = period, Cleared = ToData(result, Stopwatch.GetElapsedTime(started)) });
            facts.AddRange(offers.Zip(result.Setpoints, (offer, setpoint) => Sent(period, offer.Dso, setpoint)));
        }

        if (state.Run.Centralized)
        {
            var last = period == state.Run.FirstPeriod ? null : state.Plan.GridAt(period - 1);
            facts.Add(new Event { Period = period, DisclosureSent = Disclosures.Of(period, Streams.TsoName, grid, last) });
        }

        return facts;
    }

    private static Event Sent(int period, string dso, ClearedSetpoint setpoint) => new()
    {
        Period = period,
        SetpointSent = new SetpointMessage
        {
            Period = period,
            Dso = dso,
            Point = setpoint.Point.ToData(),
            PricePerMwh = setpoint.Price.PerMwh,
            PricePerMvarh = setpoint.Price.PerMvarh,
        },
    };

    private static Cleared ToData(ClearingResult result, TimeSpan elapsed)
    {
        var (outputs, costs, state, prices) = result.Transmission!;
        return new Cleared
        {
            PMw = { outputs.Select(output => output.PMw) },
            QMvar = { outputs.Select(output => output.QMvar) },
            CostPerHour = { costs },
            VoltagePu = { state.VoltagePu },
            AngleDeg = { state.AngleDeg },
            PricePerMwh = { prices.Select(price => price.PerMwh) },
            PricePerMvarh = { prices.Select(price => price.PerMvarh) },
            FlowMva = { state.ToData().FlowMva },
            LossesMw = state.LossesMw,
            Iterations = result.Iterations,
            Seconds = elapsed.TotalSeconds,
        };
    }
}
