namespace FlexSim.Models;

/// <summary>Running out of memory says nothing about a grid, so it stops the work and is never a failed solve.</summary>
internal static class MemoryShortage
{
    /// <summary>Made beforehand, since there may be no memory left for it.</summary>
    public static string Message { get; } = FormattableString.Invariant(
        $"FlexSim ran out of memory; its limit is {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20} MB. ")
        + "Lower --threads, or raise the limit (DOTNET_GCHeapHardLimit, or the container's). A scenario needs less with fewer "
        + "DSOs, fewer samples (bbps, fds, cost_samples) or 'centralized: false'.";

    /// <summary>Also where a type's initializer, a parallel loop or a library has wrapped it.</summary>
    public static bool Caused(Exception? fault) => fault switch
    {
        null => false,
        OutOfMemoryException => true,
        AggregateException many => many.InnerExceptions.Any(Caused),
        _ => Caused(fault.InnerException),
    };
}
