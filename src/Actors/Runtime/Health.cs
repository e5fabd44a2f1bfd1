namespace FlexSim.Actors.Runtime;

/// <summary>What the actors of one process tell their host about faults that are no events.</summary>
/// <param name="explain">Turns the journal's fault into the one that the host sees.</param>
/// <param name="warn">Shows a fault that does not stop the run.</param>
internal sealed class Health(Func<Exception, Exception> explain, Action<string> warn)
{
    private readonly TaskCompletionSource<Exception> fatal = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Completes with the first fault that these actors cannot go on after.</summary>
    public Task<Exception> Fatal => fatal.Task;

    /// <summary>Whether the journal has taken an event from them.</summary>
    public bool HasStored { get; private set; }

    public void Fail(Exception fault) => fatal.TrySetResult(fault);

    public void Warn(string message) => warn(message);

    /// <summary>A stream could not be read or written, so what any actor remembers may no longer be in the log.</summary>
    public void StoreFailed(Exception fault) => Fail(explain(fault));

    public void Stored() => HasStored = true;
}
