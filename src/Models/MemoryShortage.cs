namespace FlexSim.Models;

/// <summary>Running out of memory says nothing about a grid, so it stops the work and is never a failed solve.</summary>
internal static class MemoryShortage
{
    public const string Remedy = "Lower --threads, or raise the limit (DOTNET_GCHeapHardLimit, ulimit or the container's). "
        + "A scenario needs less with fewer DSOs, fewer samples (bbps, fds, cost_samples) or 'centralized: false'.";

    public static string Message =>
        $"FlexSim ran out of memory; its heap may have {GC.GetGCMemoryInfo().TotalAvailableMemoryBytes >> 20} MB. {Remedy}";

    /// <summary>Also where a type's initializer, a parallel loop or a library has wrapped it.</summary>
    public static bool Caused(Exception? fault) => fault switch
    {
        null => false,
        OutOfMemoryException => true,
        AggregateException many => many.InnerExceptions.Any(Caused),
        _ => Caused(fault.InnerException),
    };
}
