using System.Diagnostics;
using FlexSim.Models;

namespace FlexSim.Simulation.Journal;

/// <summary>
/// Holds an outage to <c>--journal-wait</c>: the time that the first failing call was blocked, every try to reconnect, and
/// every new start that fails again count together.
/// </summary>
/// <param name="limit">How long an outage may last.</param>
/// <param name="notice">Is told when one begins.</param>
internal sealed class Patience(TimeSpan limit, Action<string>? notice = null)
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>What a try may take even when the time is nearly up.</summary>
    private static readonly TimeSpan LastTry = TimeSpan.FromSeconds(2);

    private StoreFault? first;

    /// <summary>The database works again, so its next fault begins another outage.</summary>
    public void Reset() => first = null;

    /// <summary>Waits out a <see cref="StoreFault"/>, and gives the first connection that can be had after it.</summary>
    /// <exception cref="EnvironmentException">The time is up.</exception>
    public async Task<T> OutlastAsync<T>(EnvironmentException fault, Func<T> connect, CancellationToken cancellation)
        where T : IDisposable
    {
        for (Count(fault); ; await Task.Delay(Pause, cancellation))
        {
            // A server that is frozen or cut off holds a try for longer than may be left.
            var (trying, left) = (Task.Run(connect, cancellation), limit - Lasted(Stopwatch.GetTimestamp()));
            try
            {
                return await trying.WaitAsync(left > LastTry ? left : LastTry, cancellation);
            }
            catch (EnvironmentException again) when (StoreFault.In(again) is not null)
            {
                Count(fault = again);
            }
            catch (Exception stopped) when (stopped is TimeoutException or OperationCanceledException)
            {
                _ = trying.ContinueWith(
                    late => late.Result.Dispose(), default, TaskContinuationOptions.OnlyOnRanToCompletion, TaskScheduler.Default);
                cancellation.ThrowIfCancellationRequested();
                throw GiveUp(fault);
            }
        }
    }

    /// <summary>Repeats work for as long as a lock stops it. Any other fault may be a mistake, and is thrown at once.</summary>
    public T WhileLocked<T>(Func<T> work, CancellationToken cancellation)
    {
        for (Reset(); ; cancellation.WaitHandle.WaitOne(Pause))
        {
            cancellation.ThrowIfCancellationRequested();
            var started = Stopwatch.GetTimestamp();
            try
            {
                return work();
            }
            catch (EnvironmentException fault) when (StoreFault.In(fault) is { IsLock: true } locked)
            {
                locked.Waited = Stopwatch.GetElapsedTime(started);
                Count(fault);
            }
        }
    }

    public void WhileLocked(Action work, CancellationToken cancellation) => WhileLocked(
        () =>
        {
            work();
            return true;
        },
        cancellation);

    private TimeSpan Lasted(long until) => first!.Waited + Stopwatch.GetElapsedTime(first.Noticed, until);

    private void Count(EnvironmentException fault)
    {
        var latest = StoreFault.In(fault)!;
        first ??= latest;
        if (Lasted(latest.Noticed) >= limit)
        {
            throw GiveUp(fault);
        }

        if (first == latest)
        {
            notice?.Invoke($"{fault.Message} Waiting up to {limit.TotalSeconds:0.#} s.");
        }
    }

    private EnvironmentException GiveUp(EnvironmentException fault) => new(
        $"{fault.Message} Gave up after {limit.TotalSeconds:0.#} s (--journal-wait).", StoreFault.In(fault)!.InnerException);
}
