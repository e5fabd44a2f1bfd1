using System.Text.Json;
using FlexSim.Simulation.Reports;
using static FlexSim.Simulation.Reports.Html;

namespace FlexSim.Simulation.Variants;

/// <summary>The page of a sweep or a comparison: each run's figures against what was varied, and a link to its report.</summary>
internal static class VariantReport
{
    public static void Write(string folder, VariantTable table)
    {
        using var page = new Page(Path.Combine(folder, Page.FileName), table.Name);
        page.Data.WriteBoolean("isSweep", table.IsSweep);
        WriteTexts(page.Data, "varied", table.Varied);
        page.Data.WriteStartArray("rows");
        foreach (var row in table.Rows)
        {
            WriteRow(page.Data, folder, row);
        }

        page.Data.WriteEndArray();
        page.Commit(Answer(table), "variants.html", "variants.js");
    }

    private static Html Answer(VariantTable table)
    {
        var (noun, sound) = (table.IsSweep ? "variant" : "run", table.Rows.Where(row => row.Cause is null).ToList());
        var details = table.Varied.Count == 0 ? "with the same inputs" : $"differing in {string.Join(", ", table.Varied)}";
        var ranked = sound.Where(row => row.Summary!.CoordinatedCost is not null)
            .OrderBy(row => row.Summary!.CoordinatedCost).ToList();
        var answer = new Html(table.IsSweep ? "sweep" : "comparison", table.Name, $"{Count(table.Rows.Count, noun)} {details}")
            .Cards(
                new("Without a failure", $"{Number(sound.Count, "N0")} of {Number(table.Rows.Count, "N0")}",
                    table.AllSolved ? "every period solved" : "the table gives the causes", table.AllSolved),
                Cost("Lowest cost", ranked.FirstOrDefault()),
                Cost("Highest cost", ranked.LastOrDefault()));
        return table.Rows.Select(row => row.Summary?.ComparedPeriods).Where(periods => periods > 0).Distinct().Count() > 1
            ? answer.Note("A cost covers only the periods that were solved, and their number differs between these runs.")
            : answer;

        Card Cost(string label, VariantRow? row) => new(
            label,
            Number(row?.Summary!.CoordinatedCost),
            row is null ? "no run has a cost and no failure" : table.IsSweep ? Describe(row) : NameOf(row));

        string Describe(VariantRow row) =>
            string.Join(" · ", table.Varied.Zip(row.Values, (path, value) => $"{path.Split('.')[^1]} {value}"));
    }

    private static string NameOf(VariantRow row) => new DirectoryInfo(row.Folder).Name;

    private static void WriteRow(Utf8JsonWriter json, string folder, VariantRow row)
    {
        json.WriteStartObject();
        WriteTexts(json, "values", row.Values);
        json.WriteString("name", NameOf(row));
        json.WriteString("cause", row.Cause);
        var report = Path.Combine(row.Folder, Page.FileName);
        if (File.Exists(report))
        {
            var steps = Path.GetRelativePath(folder, report).Split(Path.DirectorySeparatorChar);
            json.WriteString("link", string.Join('/', steps.Select(Uri.EscapeDataString)));
        }

        json.WriteKnown("periods", row.Summary?.Periods);
        json.WriteKnown("feasible", row.Summary?.FeasiblePeriods);
        json.WriteKnown("cost", row.Summary?.CoordinatedCost);
        json.WriteKnown("gap", row.Summary?.GapPercent);
        json.WriteKnown("captured", row.Summary?.ValueCapturedPercent);
        json.WriteKnown("curtailed", row.Summary?.CurtailedMwh);
        json.WriteKnown("bytes", row.Summary?.ExchangeBytes);
        json.WriteKnown("rounds", row.Summary?.MeanRounds);
        json.WriteEndObject();
    }

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (var text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }
}
