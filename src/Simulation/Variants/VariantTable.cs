using System.Text.Json.Nodes;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Results;

namespace FlexSim.Simulation.Variants;

/// <summary>What <c>sweep</c> and <c>compare</c> find.</summary>
/// <param name="IsSweep">Which of the two made it.</param>
/// <param name="Name">The scenarios' names.</param>
/// <param name="Varied">The paths of the inputs that differ.</param>
/// <param name="Rows">One for each run.</param>
internal sealed record VariantTable(bool IsSweep, string Name, IReadOnlyList<string> Varied, IReadOnlyList<VariantRow> Rows)
{
    public bool AllSolved => Rows.All(row => row.Cause is null);
}

/// <param name="Folder">The run's folder.</param>
/// <param name="Cause">Its first failure; null if it has none.</param>
/// <param name="Summary">Null for a run that could not be finished.</param>
internal sealed record VariantRow(string Folder, string? Cause, RunSummary? Summary)
{
    /// <summary>The keys of every row's <see cref="Figures"/>.</summary>
    public static IReadOnlyList<string> Keys { get; } =
        [.. new VariantRow("", null, new RunSummary()).Figures()!.Select(figure => figure.Key)];

    /// <summary>One for each varied path.</summary>
    public IReadOnlyList<string> Values { get; init; } = [];

    public string Status => Cause is null ? "ok" : "failed";

    public static VariantRow Of(EventLog log, RunSummary summary) =>
        new(log.Location.Folder, summary.AllSolved ? null : summary.Failures is [var first, ..] ? first : "", summary);

    /// <summary>The keys of <c>summary.json</c>.</summary>
    public JsonObject? Figures() => Summary is null ? null : JsonNode.Parse(Summary.ToJson())!.AsObject();
}
