namespace FlexSim.Actors.Runtime;

/// <summary>The order in which waiting solves start.</summary>
internal enum Urgency
{
    /// <summary>Every DSO waits for it.</summary>
    Clearing,

    /// <summary>Started before the next period's offers, it is out of IPOPT's one lock by the time the TSO needs that.</summary>
    Benchmark,

    Dispatch,

    /// <summary>A DSO's answer in any round but the first.</summary>
    LaterRound,

    /// <summary>A DSO's part of an outlook, which every offer of the period waits for.</summary>
    Outlook,

    Offer,
}

/// <summary>A fixed number of threads for solves, so that no solve ever runs on an actor's thread.</summary>
internal sealed class SolverPool : IDisposable
{
    private readonly PriorityQueue<Action<int>, (Urgency Urgency, long MinusSize, long Arrival)> waiting = new();
    private readonly List<Thread> workers = [];
    private readonly int[] started = new int[Enum.GetValues<Urgency>().Length];
    private readonly int threads;
    private long arrivals;
    private int idle;
    private bool disposed;

    public SolverPool(int threads) => this.threads = threads;

    public int Started(Urgency kind) => started[(int)kind];

    /// <summary>
    /// Queues a solve, which is told how many threads it may use. Larger ones go first, so that a period ends evenly.
    /// </summary>
    public void Queue(Urgency urgency, long size, Action<int> solve)
    {
        lock (waiting)
        {
            waiting.Enqueue(solve, (urgency, -size, arrivals++));
            if (waiting.Count > idle && workers.Count < threads && !disposed)
            {
                workers.Add(new Thread(Work) { IsBackground = true, Name = "solver" });
                workers[^1].Start();
            }

            Monitor.Pulse(waiting);
        }
    }

    /// <summary>
    /// Drops the waiting solves, and gives the running ones, which their actors have cancelled, a moment to end.
    /// </summary>
    public void Dispose()
    {
        lock (waiting)
        {
            disposed = true;
            Monitor.PulseAll(waiting);
        }

        var end = Environment.TickCount64 + 2000;
        workers.ForEach(worker => worker.Join((int)Math.Max(0, end - Environment.TickCount64)));
    }

    private void Work()
    {
        while (Take() is var (solve, share))
        {
            solve(share);
        }
    }

    private (Action<int> Solve, int Threads)? Take()
    {
        lock (waiting)
        {
            idle++;
            while (waiting.Count == 0 && !disposed)
            {
                Monitor.Wait(waiting);
            }

            idle--;
            if (disposed || !waiting.TryDequeue(out var solve, out var priority))
            {
                return null;
            }

            // The last solve in the queue may spread over the threads that are about to fall idle.
            started[(int)priority.Urgency]++;
            return (solve, waiting.Count == 0 ? threads : 1);
        }
    }
}
