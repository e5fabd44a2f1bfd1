using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Verification;

/// <summary>Checks a run's log. Damage is a finding here; a folder without a log, or a newer format, is bad input.</summary>
internal sealed record Verifier(string Folder, string? Journal = null)
{
    /// <summary>Whether to solve every step again.</summary>
    public bool Recompute { get; init; }

    /// <summary>The first and last period to solve again; an end that is null is the run's own.</summary>
    public (int? First, int? Last) Periods { get; init; }

    public int Threads { get; init; } = 1;

    /// <summary>Is told how many periods are checked, and of how many.</summary>
    public Action<int, int>? Progress { get; init; }

    public Verdict Run(CancellationToken cancellation = default)
    {
        var verdict = new Verdict();
        try
        {
            using var log = EventLog.Open(Folder, Journal);
            var range = PeriodSelection.Of(log, Periods.First, Periods.Last);
            Check(log, verdict, cancellation);
            if (Recompute && verdict.Problems.Count == 0)
            {
                SolveAgain(log, range, verdict, cancellation);
            }
        }
        catch (InputException fault) when (LogDamage.Is(fault))
        {
            verdict.Problems.Add(fault.Message);
        }

        return verdict;
    }

    private static void Check(EventLog log, Verdict verdict, CancellationToken cancellation)
    {
        (verdict.Run, verdict.Finished, verdict.ExportedAs) = (log.Run.RunId, log.Finished, log.ExportedAs);
        verdict.Streams = log.StreamNames.Count();
        var protocol = new ProtocolCheck(log, verdict);
        foreach (var round in Rounds.Read(log, Inspect))
        {
            protocol.Check(round);
            verdict.Periods++;
            verdict.FailedPeriods += round.Failures.Count > 0 ? 1 : 0;
        }

        StorageCheck.Run(log, verdict);
        if (!verdict.Finished)
        {
            var planned = log.Run.Periods - log.Run.FirstPeriod;
            verdict.Notes.Add($"The run has not ended: the log holds {verdict.Periods} of its {planned} periods.");
        }

        if (log.ExportedAs is { } owner)
        {
            verdict.Notes.Add(
                $"The log holds the stream of {owner} only, so it could not be compared with the other operators'.");
        }

        void Inspect(LogEntry entry)
        {
            cancellation.ThrowIfCancellationRequested();
            verdict.Events++;
            protocol.Inspect(entry);
        }
    }

    private void SolveAgain(EventLog log, PeriodRange? range, Verdict verdict, CancellationToken cancellation)
    {
        var recomputation = new Recomputation(log, range, Threads, cancellation);
        verdict.Notes.AddRange(recomputation.LeftOut);

        verdict.RecomputedPeriods = 0;
        foreach (var round in Rounds.Read(log, recomputation.Inspect).Take(verdict.Periods)
            .TakeWhile(round => !(round.Period > range?.Last)))
        {
            if (recomputation.Check(round.Period) is { } difference)
            {
                verdict.FirstDifference = difference;
                verdict.Fault(difference.ToString());
                verdict.Notes.Add($"The log was written by FlexSim {log.Run.ProgramVersion}. "
                    + "Another version, processor or IPOPT can give other numbers.");
                return;
            }

            verdict.RecomputedPeriods += range?.Contains(round.Period) == false ? 0 : 1;
            Progress?.Invoke(verdict.RecomputedPeriods.Value, range?.Last + 1 - range?.First ?? verdict.Periods);
        }
    }
}
