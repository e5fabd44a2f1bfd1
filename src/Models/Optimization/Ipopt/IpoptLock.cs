namespace FlexSim.Models.Optimization.Ipopt;

/// <summary>The process-wide right to use IPOPT: two solves at once crash inside MUMPS. A thread may take it again.</summary>
internal readonly struct IpoptLock : IDisposable
{
    private static readonly Lock Gate = new();

    public static IpoptLock Enter(CancellationToken cancellation)
    {
        do
        {
            cancellation.ThrowIfCancellationRequested();
        }
        while (!Gate.TryEnter(millisecondsTimeout: 50));

        return default;
    }

    public void Dispose() => Gate.Exit();
}
