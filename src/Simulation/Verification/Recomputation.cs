using FlexSim.Actors.Central;
using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Schemes;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Actors.Tso;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.Verification;

/// <summary>
/// Solves a log's steps again with the actors' own code. Each step starts from the recorded state and the recorded messages, so
/// the first difference is the step at fault and not an echo of an earlier one.
/// </summary>
internal sealed class Recomputation(EventLog log, PeriodRange? range, int threads, CancellationToken cancellation)
{
    private readonly Dictionary<(int Period, string Stream), List<Event>> facts = [];
    private readonly Dictionary<string, DsoState> dsos = [];
    private readonly List<Event> firstEvents = [];
    private readonly Scheme? scheme = log.Run.Scheme is { PluggedIn: true } ? null : SchemeCatalog.Make(log.Run.Scheme);
    private TsoState? tso;
    private CentralState? central;

    /// <summary>What is plugged in from C# is not at hand here.</summary>
    public IEnumerable<string> LeftOut =>
        scheme is null ? [$"The scheme {log.Run.Scheme.Name} was plugged in, so its rounds were not played again."]
        : DsoSide is null ? [$"The offers came from the plugged-in method {log.Run.OfferMethod}, so they were not made again."]
        : log.Outsiders.Count > 0
            ? ["What external DSOs answered is taken as it is logged, and the TSO's steps from it are solved again."]
        : [];

    private IDsoSide? DsoSide => log.Run.OfferMethod == "" ? scheme?.Dso : null;

    public void Inspect(LogEntry entry)
    {
        var fact = entry.Fact;
        if (entry.Sequence == 1)
        {
            firstEvents.Add(fact);
        }

        switch (fact)
        {
            case { DsoStarted: not null }: dsos[fact.DsoStarted.Name] = DsoRules.Start(fact); break;
            case { TsoStarted: not null }: tso = TsoRules.Start(fact); break;
            case { CentralStarted: not null }: central = CentralRules.Start(fact); break;
            case { Measured: null } when entry.Stream != Streams.Clock(log.Run.RunId):
                facts.TryAdd((fact.Period, entry.Stream), []);
                facts[(fact.Period, entry.Stream)].Add(fact);
                break;
        }
    }

    /// <summary>Takes each period once it is complete, and gives its first difference in the order of cause and effect.</summary>
    public Difference? Check(int period)
    {
        var solve = range?.Contains(period) != false;
        string[] names = [.. log.Dsos.Where(dsos.ContainsKey)];
        var recorded = Array.ConvertAll(names, name => Take(period, Streams.Dso(log.Run.RunId, name)));
        var steps = new (DsoState State, Finding? First)[names.Length];
        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
            Parallel.For(0, names.Length, options,
                i => steps[i] = Dso(dsos[names[i]], recorded[i], solve, Math.Max(1, threads / names.Length)));
        }
        catch (AggregateException fault)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(Guarded.Unwrap(fault));
        }

        Array.ForEach(steps, step => dsos[step.State.Name] = step.State);
        var ofTso = Tso(period, solve);
        var benchmarked = Take(period, Streams.Central(log.Run.RunId));

        // Within a round the DSOs come before the TSO.
        return steps.Select(step => step.First).Append(ofTso).OfType<Finding>().MinBy(found => found.Round)?.Difference
            ?? (solve && central is not null ? Central(period, benchmarked) : null)
            ?? (solve && period == log.Run.FirstPeriod && log.Foresight is { } foresight ? Foresight(foresight) : null);
    }

    /// <summary>Cuts a period's events into the writes that they were stored in.</summary>
    private static IEnumerable<List<Event>> Writes(List<Event> recorded, Func<Event, Event, bool> partBetween)
    {
        for (int start = 0, end = 1; end <= recorded.Count; end++)
        {
            if (end == recorded.Count || partBetween(recorded[end - 1], recorded[end]))
            {
                yield return recorded[start..end];
                start = end;
            }
        }
    }

    private static bool IsArrival(Event fact) =>
        fact.Received is not null || (fact.OfferMissed ?? fact.OutlookMissed) is not null;

    private (DsoState, Finding?) Dso(DsoState state, List<Event> recorded, bool solve, int threadsEach)
    {
        Finding? first = null;
        if (recorded is [{ FedBack: not null } measured, .. var rest])
        {
            (state, recorded) = (DsoRules.Evolve(state, measured), rest);
        }

        var writes =
            Writes(recorded, (last, _) => last.Sent is not null || (last.OfferWithheld ?? last.OutlookWithheld) is not null);
        foreach (var (round, write) in writes.Index())
        {
            var done = write.Find(fact => fact.Dispatched is not null)?.Dispatched;
            var heard = write[0].OutlookMissed is { } why
                ? new Exchange { Round = RunInfo.OutlookRound, Absence = why }
                : write[0].Received?.Message;

            // Whether a wall-clock deadline was met cannot be worked out again.
            var again = !solve || first is not null || state.IsExternal || write is [{ OfferWithheld.Kind: FailureKind.Deadline }]
                ? null
                : done is null ? (DsoSide is null ? null : DsoSolves.Answer(state, DsoSide, heard, threadsEach, cancellation))
                : heard is null ? DsoDispatch.StandBy(state, done.Failure)
                : DsoDispatch.Follow(state, heard, cancellation);
            first ??= Finding.Of(round, state.Period, state.Name, write, again);
            state = write.Aggregate(state, DsoRules.Evolve);
        }

        return (state, first);
    }

    private Finding? Tso(int period, bool solve)
    {
        Finding? first = null;
        var writes = Writes(Take(period, Streams.Tso(log.Run.RunId)),
            (last, next) => !IsArrival(last) && (IsArrival(next) || next.Settled is not null));
        foreach (var (round, write) in writes.Index())
        {
            if (solve && first is null && write[^1].Settled is not null)
            {
                first = Finding.Of(round + 1, period, Streams.TsoName, write, TsoSolves.Settle(tso!, write[..^1], cancellation));
            }
            else if (solve && first is null && scheme is not null)
            {
                var arrivals = tso!.Awaited.Zip(
                    write, (place, fact) => fact.Received is { } came ? TsoRules.Arrival(tso, place, came.Message) : fact);
                var again = TsoSolves.Answer(tso, scheme.Tso, [.. arrivals], cancellation);
                first = Finding.Of(round, period, Streams.TsoName, write, again);
            }

            tso = write.Aggregate(tso!, TsoRules.Evolve);
        }

        return first;
    }

    private Difference? Central(int period, List<Event> recorded)
    {
        Report[] reports =
            [.. log.Dsos.Select(name => DsoRules.ReportOf(dsos[name], period, whole: true)!),
                TsoRules.ReportOf(tso!, period, whole: true)!];
        var solved = CentralSolves.Benchmark(central! with { Period = period }, reports, null, cancellation);
        return Difference.Between(period, Streams.CentralName, recorded, [solved.Fact]);
    }

    private Difference? Foresight(ForesightOutcome recorded) => Difference.Between(
        log.Run.FirstPeriod,
        Streams.CentralName,
        [new Event { RunStarted = new() { Foresight = recorded } }],
        [new Event { RunStarted = new() { Foresight = WholeRun.Foresee(firstEvents, cancellation) } }]);

    private List<Event> Take(int period, string stream) => facts.Remove((period, stream), out var taken) ? taken : [];

    /// <summary>A difference, with the round of its write. A dispatch counts as the round after the last.</summary>
    private sealed record Finding(int Round, Difference Difference)
    {
        public static Finding? Of(int round, int period, string owner, List<Event> recorded, IReadOnlyList<Event>? again) =>
            again is not null && Difference.Between(period, owner, recorded, again) is { } found ? new(round, found) : null;
    }
}
