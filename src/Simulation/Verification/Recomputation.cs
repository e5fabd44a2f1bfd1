using FlexSim.Actors.Central;
using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Tso;
using FlexSim.Models.Planning;

namespace FlexSim.Simulation.Journal.Verification;

/// <summary>
/// Solves a log's steps again with the actors' own code. Each step starts from the recorded state and the recorded messages, so
/// the first difference is the step at fault and not an echo of an earlier one.
/// </summary>
internal sealed class Recomputation(EventLog log, PeriodRange? range, int threads, CancellationToken cancellation)
{
    private readonly Dictionary<(int Period, string Stream), List<Event>> facts = [];
    private readonly Dictionary<string, DsoState> dsos = [];
    private TsoState? tso;
    private CentralState? central;

    /// <summary>An offer method plugged in from C# is not at hand here.</summary>
    public bool MakesOffers => log.Run.OfferMethod == "";

    public void Inspect(LogEntry entry)
    {
        var fact = entry.Fact;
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
        var steps = new (DsoState State, Difference? Offer, Difference? Dispatch)[names.Length];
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
        var clearing = Tso(period, solve);
        var benchmarked = Take(period, Streams.Central(log.Run.RunId));
        return steps.Select(step => step.Offer).Append(clearing).Concat(steps.Select(step => step.Dispatch))
            .OfType<Difference>().FirstOrDefault()
            ?? (solve && central is not null ? Central(period, benchmarked) : null);
    }

    private (DsoState, Difference?, Difference?) Dso(DsoState state, List<Event> recorded, bool solve, int threadsEach)
    {
        var period = state.Period;
        var offering = recorded.TakeWhile(fact => fact is { SetpointReceived: null, Dispatched: null }).ToList();
        var dispatching = recorded[offering.Count..];

        // Whether a wall-clock deadline was met cannot be worked out again.
        var offer = solve && MakesOffers && offering is not [{ OfferWithheld.Kind: FailureKind.Deadline }]
            ? Difference.Between(period, state.Name, offering, DsoSolves.Offer(state, null, threadsEach, cancellation))
            : null;
        state = offering.Aggregate(state, DsoRules.Evolve);
        IReadOnlyList<Event> Dispatch() => dispatching[0].SetpointReceived is { } setpoint
            ? DsoSolves.Follow(state, setpoint, cancellation)
            : DsoSolves.StandBy(state, dispatching[0].Dispatched.Failure);
        var dispatch = solve ? Difference.Between(period, state.Name, dispatching, Dispatch()) : null;
        return (dispatching.Aggregate(state, DsoRules.Evolve), offer, dispatch);
    }

    private Difference? Tso(int period, bool solve)
    {
        if (tso is null)
        {
            return null;
        }

        var recorded = Take(period, Streams.Tso(log.Run.RunId));
        var difference = solve
            ? Difference.Between(
                period, Streams.TsoName, recorded, TsoSolves.Clear(tso, recorded[..log.Dsos.Count], cancellation))
            : null;
        tso = recorded.Aggregate(tso, TsoRules.Evolve);
        return difference;
    }

    private Difference? Central(int period, List<Event> recorded)
    {
        Report[] reports =
            [.. log.Dsos.Select(name => DsoRules.ReportOf(dsos[name], period, whole: true)!),
                TsoRules.ReportOf(tso!, period, whole: true)!];
        var solved = CentralSolves.Benchmark(central! with { Period = period }, reports, null, cancellation);
        return Difference.Between(period, Streams.CentralName, recorded, [solved.Fact]);
    }

    private List<Event> Take(int period, string stream) => facts.Remove((period, stream), out var taken) ? taken : [];
}
