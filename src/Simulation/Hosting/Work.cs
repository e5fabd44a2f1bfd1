using System.Runtime.ExceptionServices;

namespace FlexSim.Simulation.Hosting;

internal static class Work
{
    /// <summary>Work that hangs on a server which does not answer cannot stop, and is left behind after this time.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    /// <summary>Awaits work, unless a fault comes to light first; then it stops the work and throws that fault.</summary>
    public static async Task UnlessAsync(
        Func<CancellationToken, Task> work, Task<Exception>[] faults, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var working = work(stop.Token);
        if (await Task.WhenAny([working, .. faults]) is Task<Exception> { IsCompletedSuccessfully: true } fault)
        {
            await stop.CancelAsync();
            await Task.WhenAny(working, Task.Delay(Grace, CancellationToken.None));
            ExceptionDispatchInfo.Throw(await fault);
        }

        await working;
    }
}
