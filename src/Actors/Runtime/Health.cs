using System.Diagnostics;

namespace FlexSim.Actors.Runtime;

/// <summary>What the actors of one process tell their host about faults that are no events.</summary>
/// <param name="storeLimit">How long an actor's stream may keep failing before the process gives up.</param>
/// <param name="explain">Turns the journal's fault into the one that the user sees.</param>
/// <param name="warn">Shows a fault that does not stop the run.</param>
internal sealed class Health(TimeSpan storeLimit, Func<Exception, Exception> explain, Action<string> warn)
{
    private readonly TaskCompletionSource<Exception> fatal = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Dictionary<string, (long First, long Last)> failing = [];
    private bool outage;

    /// <summary>Completes with the first fault that the process cannot go on after.</summary>
    public Task<Exception> Fatal => fatal.Task;

    /// <summary>Whether a stream has failed since the last call.</summary>
    public bool TakeOutage() => Interlocked.Exchange(ref outage, false);

    public void Fail(Exception fault) => fatal.TrySetResult(fault);

    public void Warn(string message) => warn(message);

    /// <summary>A stream could not be read or written. Its actor stops, and the next message for it starts it again.</summary>
    public void StoreFailed(string stream, Exception fault)
    {
        outage = true;
        lock (failing)
        {
            // A fault long ago is another outage, whose stream has since moved to another node.
            var now = Stopwatch.GetTimestamp();
            var goesOn = failing.TryGetValue(stream, out var since)
                && Stopwatch.GetElapsedTime(since.Last) < storeLimit + TimeSpan.FromMinutes(2);
            failing[stream] = (goesOn ? since.First : now, now);
            if (Stopwatch.GetElapsedTime(failing[stream].First) >= storeLimit)
            {
                Fail(explain(fault));
            }
        }
    }

    public void Stored(string stream)
    {
        lock (failing)
        {
            failing.Remove(stream);
        }
    }
}
