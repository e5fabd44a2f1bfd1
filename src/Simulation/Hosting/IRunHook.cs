using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models.Flexibility;

namespace FlexSim.Simulation.Hosting;

/// <summary>
/// Follows a live run from outside and may hold it back. An exception from any method stops the run, which can be resumed.
/// </summary>
internal interface IRunHook
{
    /// <summary>Reaches the DSOs that other programs play; null if it cannot.</summary>
    IOutside? Outside => null;

    /// <summary>Called once the run's start is stored, before any period opens; also on resuming a finished run.</summary>
    Task StartAsync(RunHookContext context, CancellationToken cancellation);

    /// <summary>The clock opens the period, or goes on with it after a resume, once this completes.</summary>
    Task BeforePeriodAsync(int period, CancellationToken cancellation);

    /// <summary>The period's setpoints and dispatches, or its failures, can be read from the log. Must return at once.</summary>
    void PeriodDone(int period);

    /// <summary>Awaited after the last period, before the run's end is stored and its tables are written.</summary>
    Task FinishAsync(CancellationToken cancellation);
}

/// <summary>What an emulator measured at a DSO's PCC.</summary>
internal readonly record struct Measurement(string Dso, int Period, PccPoint Point)
{
    /// <summary>What it measured at the units, if that is to be fed back.</summary>
    public IReadOnlyList<UnitReading> Units { get; init; } = [];
}

/// <param name="Folder">The run's folder, from which its log can be opened.</param>
/// <param name="Run">The run's id, name and times.</param>
/// <param name="Dsos">The DSOs' names, in the scenario's order.</param>
/// <param name="Resumed">Whether an earlier process began the run.</param>
/// <param name="NextPeriod">The first period that is not closed yet.</param>
/// <param name="RecordAsync">Completes once the measurements, each of a closed period, are stored.</param>
internal sealed record RunHookContext(
    string Folder,
    RunInfo Run,
    IReadOnlyList<string> Dsos,
    bool Resumed,
    int NextPeriod,
    Func<IReadOnlyList<Measurement>, CancellationToken, Task> RecordAsync)
{
    /// <summary>The PostgreSQL URL that the run was given, with its password if it has one.</summary>
    public string? Journal { get; init; }

    /// <summary>How long the run waits for a database that has gone.</summary>
    public TimeSpan JournalWait { get; init; }
}
