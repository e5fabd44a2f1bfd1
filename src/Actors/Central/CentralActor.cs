using Akka.Actor;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models.Grids;

namespace FlexSim.Actors.Central;

/// <summary>The centralized benchmark. It works through the periods in order, while the others go on with the next.</summary>
internal sealed class CentralActor : StreamActor<CentralState>
{
    private readonly IActorRef switchboard;

    /// <summary>By period and sender.</summary>
    private readonly Dictionary<int, Dictionary<string, Report>> reports = [];

    /// <summary>The last period's grids. After a restart there are none, and only whole disclosures will do.</summary>
    private IReadOnlyList<Feeder>? grids;
    private int closed = -1;
    private bool solving;

    public CentralActor(string stream, Workplace workplace, IActorRef switchboard)
        : base(stream, workplace, CentralRules.Start, CentralRules.Evolve)
    {
        this.switchboard = switchboard;
        Command<Report>(Gather);
        Command<OpenPeriod>(open =>
        {
            closed = Math.Max(closed, open.Period);
            AskForMissing();
        });
        Command<BenchmarkSolved>(solved => Store(CentralRules.Decide(State, solved), () =>
        {
            (grids, solving) = (solved.Grids, false);
            reports.Remove(solved.Fact.Period);
            SolveIfComplete();
            AskForMissing();
        }));
    }

    private IEnumerable<string> Senders => State.Connections.Select(connection => connection.Dso).Append(Streams.TsoName);

    private Dictionary<string, Report> ReportsOf(int period) => reports[period] = reports.GetValueOrDefault(period) ?? [];

    private void Gather(Report report)
    {
        var disclosure = report.Disclosure;
        if (disclosure.Period > State.Period
            || (disclosure.Period == State.Period && (grids is not null || disclosure.Grid is not null)))
        {
            ReportsOf(disclosure.Period).TryAdd(disclosure.From, report);
            SolveIfComplete();
        }
    }

    private void SolveIfComplete()
    {
        var (state, last, gathered) = (State, grids, ReportsOf(State.Period));
        if (!solving && gathered.Count > state.Connections.Count)
        {
            solving = true;
            Report[] inOrder = [.. Senders.Select(sender => gathered[sender])];
            Action<string> warn = Workplace.Health.Warn;
            Solve(Urgency.Benchmark, 0, (_, stop) => CentralSolves.Benchmark(state, inOrder, last, stop, warn));
        }
    }

    /// <summary>Tells the clock how far the benchmark is. A report that is missing from a closed period was lost.</summary>
    private void AskForMissing()
    {
        switchboard.Tell(Done(State.Period - 1));
        if (State.Period > closed)
        {
            return;
        }

        var (runId, gathered) = (State.Run.RunId, ReportsOf(State.Period));
        var wanted = new SendReport { Period = State.Period, Whole = grids is null };
        foreach (var (index, sender) in Senders.Index().Where(sender => !gathered.ContainsKey(sender.Item)))
        {
            switchboard.Tell(index == State.Connections.Count
                ? new ToStream(Streams.Tso(runId), wanted)
                : new ToDso { Stream = Streams.Dso(runId, sender), Index = index, SendReport = wanted });
        }
    }
}
