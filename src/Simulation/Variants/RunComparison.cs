using FlexSim.Models.Input;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Results;

namespace FlexSim.Simulation.Variants;

/// <summary>Sets finished runs side by side, from their logs alone.</summary>
internal static class RunComparison
{
    /// <param name="folders">The runs.</param>
    /// <param name="journal">Replaces the URL that a run in PostgreSQL remembers.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static VariantTable Of(IReadOnlyList<string> folders, string? journal, CancellationToken cancellation)
    {
        List<VariantRow> rows = [];
        List<Input> inputs = [];
        foreach (var folder in folders)
        {
            cancellation.ThrowIfCancellationRequested();
            using var log = EventLog.Open(folder, JournalLocation.Find(folder).RunId is null ? null : journal);
            if (!log.Finished)
            {
                throw new InputException(folder, 0, "This run has not ended.", "Go on with it by 'flexsim resume'.");
            }

            rows.Add(VariantRow.Of(log, Tally.Summarize(log)));
            inputs.Add(RecordedInputs.Of(log));
        }

        var differences = InputDifference.Among(inputs);
        return new VariantTable(
            IsSweep: false,
            string.Join(", ", rows.Select(row => row.Summary!.Scenario).Distinct().Take(3)),
            [.. differences.Select(difference => difference.Path)],
            [.. rows.Select((row, k) => row with { Values = [.. differences.Select(difference => difference.Values[k])] })]);
    }
}
