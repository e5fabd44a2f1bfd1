using LinqToDB;

namespace FlexSim.Simulation.Journal;

/// <summary>The connections through which one actor system reads and writes its streams.</summary>
/// <param name="Options">How Akka gets one.</param>
/// <param name="Close">Closes them all.</param>
internal sealed record WriterPool(DataOptions Options, Action Close) : IDisposable
{
    public void Dispose() => Close();
}
