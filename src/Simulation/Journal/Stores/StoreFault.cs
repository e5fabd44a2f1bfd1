using System.Diagnostics;
using FlexSim.Models;

namespace FlexSim.Simulation.Journal;

/// <summary>Inside an <see cref="EnvironmentException"/>, it marks a fault of the log's database, which may pass.</summary>
/// <param name="cause">What the database's client threw.</param>
/// <param name="isLock">Whether the database answers, but another program holds a lock in it.</param>
internal sealed class StoreFault(Exception cause, bool isLock) : Exception(cause.Message, cause)
{
    public bool IsLock => isLock;

    /// <summary>When it came to light, as a timestamp of <see cref="Stopwatch"/>.</summary>
    public long Noticed { get; } = Stopwatch.GetTimestamp();

    /// <summary>How long the database had been waited for by then.</summary>
    public TimeSpan Waited { get; set; }

    public static StoreFault? In(Exception fault) => (fault as EnvironmentException)?.InnerException as StoreFault;
}
