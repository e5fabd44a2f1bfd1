using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using FlexSim.Actors.Protocol;
using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Models.Optimization.Ipopt;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.Hosting.Clustering;

/// <param name="Run">The run's id.</param>
/// <param name="Offers">How many times a DSO on this worker made, reused or withheld an offer.</param>
/// <param name="Dispatches">How many times one followed a setpoint.</param>
internal sealed record WorkerReport(string Run, int Offers, int Dispatches);

/// <summary>Hosts DSOs for a run until it ends. All that it knows of them it reads from the run's log.</summary>
/// <param name="node">Where it listens.</param>
/// <param name="run">Where the run listens.</param>
/// <param name="store">The run's database.</param>
/// <param name="options">Its threads, its patience with the database, and where its messages go.</param>
internal sealed partial class Worker(Node node, IPEndPoint run, PostgresStore store, RunOptions options)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(200);

    private readonly Patience patience = new(options.JournalWait, options.Notice);
    private WorkerReport report = new("", 0, 0);

    /// <summary>How long it waits for the run to listen, at the start and after losing it.</summary>
    public TimeSpan RunWait { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>How long a run that listens may take to answer.</summary>
    public TimeSpan AnswerWait { get; init; } = TimeSpan.FromSeconds(15);

    public Greeting Greeting { get; init; } = Reception.Greeting("");

    public async Task<WorkerReport> RunAsync(CancellationToken cancellation)
    {
        Check();
        store.Wait = options.JournalWait;
        patience.WhileLocked(store.Prepare, cancellation);
        while (true)
        {
            try
            {
                if (!await AwaitRunAsync(cancellation) || await ServeAsync(cancellation))
                {
                    return report;
                }

                // The run may have stopped its actors because the database is away, and that has a limit of its own.
                patience.Reset();
                store.Prepare();
                options.Notice?.Invoke(
                    $"Lost the run at {run}. Waiting {RunWait.TotalSeconds:F0} s for it to be back or resumed.");
            }
            catch (EnvironmentException fault) when (StoreFault.In(fault) is not null)
            {
                await (await patience.OutlastAsync(fault, () => store.Guard(store.OpenForWriting), cancellation)).DisposeAsync();
            }
        }
    }

    private void Check()
    {
        node.RequireProtection("--join", run.Address);
        if (run.Port == 0)
        {
            throw new InputException("--join", 0, "The run's port is missing.", "Give HOST:PORT, as in the run's --listen.");
        }

        if (!IPAddress.IsLoopback(run.Address) && IPAddress.IsLoopback(node.Listen.Address))
        {
            throw new InputException(
                "--listen",
                0,
                $"The run at {run} cannot reach a worker on loopback.",
                "Give this machine's address with --listen.");
        }

        node.Check();
        IpoptLibrary.Require();
    }

    /// <summary>True once the run listens; false if it has ended without this worker.</summary>
    private async Task<bool> AwaitRunAsync(CancellationToken cancellation)
    {
        for (var waited = Stopwatch.StartNew(); !await IsListeningAsync(cancellation); await Task.Delay(Poll, cancellation))
        {
            if (HasEnded())
            {
                return false;
            }

            if (waited.Elapsed >= RunWait)
            {
                throw new EnvironmentException(
                    $"No run has listened at {run} for {RunWait.TotalSeconds:F0} s. Start or resume it with --listen {run}.");
            }
        }

        return true;
    }

    private bool HasEnded()
    {
        try
        {
            return report.Run.Length > 0 && LastOfClock(report.Run)?.Fact.RunFinished is not null;
        }
        catch (EnvironmentException)
        {
            return false;
        }
    }

    private LogEntry? LastOfClock(string runId)
    {
        using var rows = new JournalRows(new JournalLocation("", store, runId));
        return rows.Last(Streams.Clock(runId));
    }

    private async Task<bool> IsListeningAsync(CancellationToken cancellation)
    {
        try
        {
            using var client = new TcpClient(run.AddressFamily);
            await client.ConnectAsync(run, cancellation).AsTask().WaitAsync(TimeSpan.FromSeconds(5), cancellation);
            return true;
        }
        catch (Exception fault) when (fault is SocketException or TimeoutException)
        {
            return false;
        }
    }
}
