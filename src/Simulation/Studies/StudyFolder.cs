using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using CsvHelper;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Reports;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Studies;

/// <summary>
/// A study's files: <c>summary.json</c>, <c>draws.csv</c>, <c>factors.csv</c> and the report, which the first two rebuild.
/// </summary>
internal static class StudyFolder
{
    private const string Summary = "summary.json", Draws = "draws.csv", Factors = "factors.csv";

    /// <summary>The columns that the studies of every release have.</summary>
    private const string Header =
        "draw,status,coordinated_cost,centralized_cost,gap_percent,clearing_seconds,centralized_seconds,"
        + "refit_seconds,clearing_iterations,centralized_iterations,cause";

    public static bool IsStudy(string folder) => File.Exists(Path.Combine(folder, Draws));

    /// <summary>A new folder under <c>runs/</c>.</summary>
    public static string Name(Scenario scenario) => $"{RunFolder.Name(RunStart.Describe(scenario, null, PlugIns.None))}-study";

    public static void RefuseUsed(string folder)
    {
        if (Array.Exists([Draws, Factors], name => !string.IsNullOrWhiteSpace(folder) && Path.Exists(Path.Combine(folder, name))))
        {
            throw new InputException(folder, 0, "This folder already holds a study, and a study is never overwritten.",
                "Name another folder with --out.");
        }

        RunFolder.RefuseUsed(folder);
    }

    /// <summary>
    /// Makes the folder and takes it, so that a second study is refused and a folder that cannot be written shows early.
    /// </summary>
    public static void Claim(string folder)
    {
        RefuseUsed(folder);
        Directory.CreateDirectory(folder);
        File.Open(Path.Combine(folder, Factors), FileMode.CreateNew).Dispose();
    }

    /// <summary>The text of <c>summary.json</c>. A figure that no draw reached is null.</summary>
    public static string ToJson(StudyResult study)
    {
        var summary = new JsonObject
        {
            ["scenario"] = study.Name,
            ["vary"] = study.Vary == Vary.All ? "all" : "tso",
            ["seed"] = study.Seed,
            ["draws"] = study.Draws,
            ["feasible_draws"] = study.FeasibleDraws,
            ["compared_draws"] = study.ComparedDraws,
            ["mean_gap_percent"] = Finite(study.MeanGapPercent),
            ["max_gap_percent"] = Finite(study.MaxGapPercent),
            ["clearing_seconds"] = Finite(study.ClearingSeconds),
            ["centralized_seconds"] = Finite(study.CentralizedSeconds),
            ["refit_seconds"] = Finite(study.RefitSeconds),
            ["offer_seconds"] = study.OfferSeconds,
            ["seconds"] = study.Seconds,
        };
        return summary.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n";

        static double? Finite(double value) => double.IsFinite(value) ? value : null;
    }

    public static void Write(string folder, StudyResult study, Experiment experiment)
    {
        OwnFiles.CheckSummary(Path.Combine(folder, Summary));
        using var draws = new CsvTable(Path.Combine(folder, Draws), $"{Header},rounds");
        using var factors = new CsvTable(Path.Combine(folder, Factors), "draw,operator,unit,factor");
        foreach (var row in study.Rows)
        {
            draws.Whole(row.Draw).Text(row.Status).Number(row.CoordinatedCost).Number(row.CentralizedCost).Number(row.GapPercent)
                .Number(row.ClearingSeconds).Number(row.CentralizedSeconds).Number(row.RefitSeconds)
                .Whole(row.ClearingIterations).Whole(row.CentralizedIterations).Text(row.Cause).Whole(row.Rounds).EndRow();
            WriteFactors(row.Draw, null, experiment.Grid.Generators.Select(generator => generator.Name));
            foreach (var (dso, _, feeder) in study.Vary == Vary.All ? experiment.Feeders : [])
            {
                WriteFactors(row.Draw, dso, feeder.Units.Select(unit => unit.Name));
            }
        }

        draws.Commit();
        factors.Commit();
        AtomicFile.Write(Path.Combine(folder, Summary), Encoding.UTF8.GetBytes(ToJson(study)));
        StudyReport.Write(Path.Combine(folder, Page.FileName), study);

        void WriteFactors(int draw, string? dso, IEnumerable<string> names)
        {
            foreach (var (name, factor) in names.Zip(new CostDraw(study.Seed, draw).Factors(dso)))
            {
                factors.Whole(draw).Text(dso ?? "tso").Text(name).Number(factor).EndRow();
            }
        }
    }

    /// <exception cref="InputException">A file is missing or is no longer as the study wrote it.</exception>
    public static StudyResult Read(string folder)
    {
        var (path, rows) = (Path.Combine(folder, Summary), ReadDraws(Path.Combine(folder, Draws)));
        try
        {
            var summary = JsonElement.Parse(TextFile.Read(path, maxBytes: 1 << 20));
            return new StudyResult(
                summary.GetProperty("scenario").GetString() ?? "",
                summary.GetProperty("vary").ValueEquals("all") ? Vary.All : Vary.Tso,
                summary.GetProperty("seed").GetInt64(),
                summary.GetProperty("offer_seconds").GetDouble(),
                summary.GetProperty("seconds").GetDouble(),
                rows.Count == summary.GetProperty("draws").GetInt32()
                    ? rows
                    : throw Altered(
                        Path.Combine(folder, Draws), 0, $"It has {rows.Count} draws, which is not what {Summary} counts."));
        }
        catch (Exception fault)
            when (fault is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw Altered(path, 0, "This is not the summary of a study.");
        }
    }

    private static List<DrawResult> ReadDraws(string path)
    {
        var options = new CsvReaderOptions { HasHeader = false, TrackLineNumbers = true };
        using var reader = CsvReader.FromText(TextFile.Read(path, maxBytes: 1 << 30), options);
        try
        {
            if (!string.Join(',', Next() ?? []).StartsWith(Header, StringComparison.Ordinal))
            {
                throw Altered(path, 1, "These are not the columns of a study.");
            }

            List<DrawResult> rows = [];
            while (Next() is { } cells)
            {
                rows.Add(Parse(cells));
            }

            return rows;
        }
        catch (Exception fault) when (fault is CsvFormatException or FormatException or OverflowException)
        {
            throw Altered(path, (int)reader.LineNumber, "This is not a row of a study.");
        }

        string[]? Next() =>
            reader.Read() ? [.. Enumerable.Range(0, reader.FieldCount).Select(column => reader.GetString(column))] : null;
    }

    private static DrawResult Parse(string[] cells)
    {
        return cells.Length < 11 ? throw new FormatException() : new DrawResult(Whole(0), cells[1])
        {
            CoordinatedCost = Number(2),
            CentralizedCost = Number(3),
            GapPercent = Number(4),
            ClearingSeconds = Number(5),
            CentralizedSeconds = Number(6),
            RefitSeconds = Number(7),
            ClearingIterations = Whole(8),
            CentralizedIterations = Whole(9),
            Cause = cells[10],
            Rounds = cells.Length > 11 ? Whole(11) : 1,
        };

        int Whole(int column) => int.Parse(cells[column], CultureInfo.InvariantCulture);

        double Number(int column) =>
            cells[column] is "" ? double.NaN : double.Parse(cells[column], NumberStyles.Float, CultureInfo.InvariantCulture);
    }

    private static InputException Altered(string path, int line, string cause) =>
        new(path, line, cause, "Restore the file as the study wrote it, or run the study again.");
}
