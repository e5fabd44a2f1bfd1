using System.Diagnostics;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models.Operation;
using FlexSim.Models.Planning;
using FlexSim.Models.Scheduling;

namespace FlexSim.Actors.Tso;

/// <summary>The TSO's step of an outlook. A DSO whose part is missing is taken to exchange nothing.</summary>
internal static class TsoOutlook
{
    /// <summary>The arrivals are a <c>received</c> or <c>outlook_missed</c> event for each DSO, in order.</summary>
    public static IReadOnlyList<Event> Answer(
        TsoState state, IReadOnlyList<Event> arrivals, CancellationToken cancellation, Action<string>? warn = null)
    {
        var (period, started) = (state.Period, Stopwatch.GetTimestamp());
        int[] places = [.. Enumerable.Range(0, arrivals.Count).Where(place => arrivals[place].Received is not null)];
        var schedule = Guarded.Solve(
            () => GridScheduler.Solve(
                state.Plan.Forecast(),
                state.LastPMw(period),
                Array.ConvertAll(places, Placed),
                state.Run.HorizonFrom(period),
                state.Run.StepHours,
                cancellation),
            cause => new GridSchedule(new Failure(cause, null, []), [], null),
            warn);
        var planned = schedule.Generators?.ToData() ?? new Planned
        {
            Failure = new FailureData { Kind = FailureKind.Outlook, Operator = Streams.TsoName, Cause = schedule.Failure!.Cause },
        };
        planned.Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        Event[] sent =
            [.. places.Zip(
                schedule.Expectations, (place, own) => state.Sent(place, new Exchange { Expectations = own.ToData() }))];
        var stepped = new Stepped { Round = RunInfo.OutlookRound, LinkSeconds = state.LinkSeconds(arrivals, sent) };
        return [.. arrivals, new() { Period = period, Stepped = stepped }, new() { Period = period, Planned = planned }, .. sent];

        PlacedOutlook Placed(int place) =>
            new(state.Connections[place].Dso, state.Connections[place].PccBus,
                arrivals[place].Received.Message.Outlook.ToModel());
    }
}
