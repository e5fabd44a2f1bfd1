using System.Globalization;
using FlexSim.Simulation.Variants;
using static FlexSim.Simulation.Formats.Spelling;

namespace FlexSim.Cli;

/// <summary>The result of <c>sweep</c> and <c>compare</c>.</summary>
internal static class VariantPrinter
{
    private const int RowsShown = 40, FailuresShown = 5;

    /// <summary>Returns the exit code.</summary>
    public static int Print(VariantTable table, string folder, bool asJson)
    {
        if (asJson)
        {
            Console.Write(VariantFolder.ToJson(folder, table));
        }
        else
        {
            PrintText(table, folder);
        }

        return table.AllSolved ? ExitCode.Done : ExitCode.Failed;
    }

    private static void PrintText(VariantTable table, string folder)
    {
        var differing = table.Varied.Count == 0 ? "with the same inputs" : $"differing in {string.Join(", ", table.Varied)}";
        Console.WriteLine($"{table.Name}: {Count(table.Rows.Count, table.IsSweep ? "variant" : "run")} {differing}\n");
        List<string[]> lines =
        [
            [table.IsSweep ? "Variant" : "Run", "Status", "Cost", "Gap %", "Captured %", "Curtailed MWh", "Bytes"],
            .. table.Rows.Take(RowsShown).Select(row => new[]
            {
                NameOf(row), row.Status, Figure(row.Summary?.CoordinatedCost, "F2"), Figure(row.Summary?.GapPercent, "F4"),
                Figure(row.Summary?.ValueCapturedPercent, "F2"), Figure(row.Summary?.CurtailedMwh, "F3"),
                Figure(row.Summary?.ExchangeBytes, "N0"),
            }),
        ];
        var widths = lines[0].Select((_, k) => lines.Max(line => line[k].Length)).ToList();
        foreach (var line in lines)
        {
            Console.WriteLine(
                string.Join("  ", line.Select((cell, k) => k < 2 ? cell.PadRight(widths[k]) : cell.PadLeft(widths[k]))));
        }

        Console.Write(table.Rows.Count > RowsShown ? $"and {table.Rows.Count - RowsShown} more\n" : "");
        foreach (var row in table.Rows.Where(row => row.Cause is not null).Take(FailuresShown))
        {
            Console.WriteLine($"\n{NameOf(row)}: {row.Cause}");
        }

        Console.WriteLine($"\nWrote {VariantFolder.TableName} and report.html in {folder}");

        string NameOf(VariantRow row) => table.IsSweep ? string.Join(", ", row.Values) : row.Folder;
    }

    private static string Figure(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? "-";
}
