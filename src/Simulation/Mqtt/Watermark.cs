namespace FlexSim.Simulation.Mqtt;

/// <summary>A count that only rises, and that others can wait for.</summary>
internal sealed class Watermark(int value)
{
    private readonly Lock gate = new();
    private TaskCompletionSource changed = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public int Value => Volatile.Read(ref value);

    public void Raise(int to)
    {
        lock (gate)
        {
            value = Math.Max(value, to);
            if (changed.TrySetResult())
            {
                changed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            }
        }
    }

    /// <summary>Ends every wait for a count not yet reached, now and later, with this fault.</summary>
    public void Fail(Exception fault)
    {
        lock (gate)
        {
            changed.TrySetException(fault);
        }
    }

    public async Task ReachedAsync(int count, CancellationToken cancellation)
    {
        while (true)
        {
            Task change;
            lock (gate)
            {
                if (value >= count)
                {
                    return;
                }

                change = changed.Task;
            }

            await change.WaitAsync(cancellation);
        }
    }
}
