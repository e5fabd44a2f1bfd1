using System.Diagnostics;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models.Planning;
using FlexSim.Models.Scheduling;

namespace FlexSim.Actors.Dso;

/// <summary>A DSO's steps before a period's first round: its part of an outlook if one is held, and its units' guides.</summary>
internal static class DsoOutlook
{
    public static Event Send(DsoState state, CancellationToken cancellation, Action<string>? warn = null) =>
        state.Plan.IsSilent(state.Period) ? Withheld(state, FailureKind.Silent, "It is silent by schedule.") : Guarded.Solve(
            () => new Event
            {
                Period = state.Period,
                Sent = state.Link.Up(new Exchange
                {
                    Period = state.Period,
                    Dso = state.Name,
                    Round = RunInfo.OutlookRound,
                    Outlook = OutlookMaker.Make(Horizon(state), cancellation).ToData(),
                }),
            },
            cause => Withheld(state, FailureKind.Outlook, cause),
            warn);

    /// <summary>Plans at what the TSO expects, or notes that no answer will come.</summary>
    public static Event[] Hear(DsoState state, Exchange answer, CancellationToken cancellation, Action<string>? warn = null)
    {
        if (answer.Absence is { } why)
        {
            return [new Event { Period = state.Period, OutlookMissed = why }];
        }

        var started = Stopwatch.GetTimestamp();
        var planned = Guarded.Solve(
            () => FeederScheduler.Solve(Horizon(state), answer.Expectations.ToModel(), cancellation) switch
            {
                ({ } schedule, _) => schedule.ToData(),
                var (_, failure) => Failed(failure!.Cause),
            },
            Failed,
            warn);
        planned.Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        var received = new Event { Period = state.Period, Received = state.Link.Down(answer) };
        return [received, new Event { Period = state.Period, Planned = planned }];

        Planned Failed(string cause) =>
            new() { Failure = new FailureData { Kind = FailureKind.Outlook, Operator = state.Name, Cause = cause } };
    }

    /// <summary>No event where nothing guides any unit. If the solve fails, the units' own data guide them.</summary>
    public static Event[] Guide(DsoState state, CancellationToken cancellation, Action<string>? warn = null)
    {
        var (plan, period, states, stepHours) = (state.Plan.Expected(), state.Period, state.Now.States, state.Run.StepHours);
        var lastVoltagePu = state.Periods.GetValueOrDefault(period - 1)?.Dispatched?.Delivered?.VPu;
        var guides = Guarded.Solve(
            () => Guides.Of(plan, period, states, stepHours, state.Schedule, lastVoltagePu, cancellation),
            _ => plan.OwnGuides(period, states, stepHours),
            warn);
        return guides is null ? [] : [new Event { Period = period, Guided = guides.ToData() }];
    }

    private static UnitChains Horizon(DsoState state) =>
        FeederScheduler.Horizon(
            state.Plan.Expected(), state.Now.States, state.Run.HorizonFrom(state.Period), state.Run.StepHours,
            state.Run.Periods - 1);

    public static Event Withheld(DsoState state, FailureKind kind, string cause) =>
        new() { Period = state.Period, OutlookWithheld = new FailureData { Kind = kind, Operator = state.Name, Cause = cause } };
}
