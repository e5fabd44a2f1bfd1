using FlexSim.Models.Input;
using FlexSim.Simulation;
using FlexSim.Simulation.Profiles;
using FlexSim.Support;
using NodaTime;
using static System.FormattableString;

namespace FlexSim.Benchmarks;

/// <summary>
/// Reads every series of long tables of quarter-hours, which grow in days and in series. Then a workbook that unpacks past the
/// limit is set against the smallest of them.
/// </summary>
internal sealed class ProfileBenchmark : IBenchmark
{
    /// <summary>Cost that grew with the square of the days or the series would show as 4.</summary>
    private const double MostGrowth = 1.5;

    private static readonly DateTimeZone Zone = DateTimeZoneProviders.Tzdb["America/New_York"];

    public string Name => "profiles";

    public Task<bool> RunAsync()
    {
        using var folder = new TempFolder();
        Measure(folder["warm.csv"], days: 91, series: 20);
        Console.WriteLine(
            "| Days | Series | File MB | CPU seconds | Held MB | Time per MB, against the first | Memory per MB, likewise |");
        Console.WriteLine("|---|---|---|---|---|---|---|");
        var (met, first) = (true, default(Cost));
        foreach (var (days, series) in new[] { (91, 20), (366, 20), (91, 80) })
        {
            var cost = Measure(folder["long.csv"], days, series);
            first ??= cost;
            var size = cost.FileMb / first.FileMb;
            var (time, memory) = (cost.Seconds / first.Seconds / size, cost.HeldMb / first.HeldMb / size);
            met &= time <= MostGrowth && memory <= MostGrowth;
            Console.WriteLine(
                $"| {days} | {series} | {cost.FileMb:F1} | {cost.Seconds:F2} | {cost.HeldMb:F0} | {time:F2} | {memory:F2} |");
        }

        var block = string.Concat(Enumerable.Repeat(Workbooks.Row(Workbooks.Number(1)), 30_000));
        Workbooks.Write(folder["big.xlsx"], ("Data", Enumerable.Repeat(block, Sheet.MaxBytes / block.Length + 1)));
        var before = CpuSeconds();
        var refused = IsRefused(folder["big.xlsx"]);
        var share = (CpuSeconds() - before) / first!.Seconds;
        Console.WriteLine(
            $"\nA workbook of {new FileInfo(folder["big.xlsx"]).Length / 1e6:F0} MB "
            + $"that unpacks past {Sheet.MaxBytes >> 20} MB is "
            + $"{(refused ? "" : "NOT ")}refused in {share:F3} of the first table's time (aim: under 0.1).");
        return Task.FromResult(met && refused && share < 0.1);
    }

    private static Cost Measure(string path, int days, int series)
    {
        var time = new Timeline(
            Zone.AtStartOfDay(new LocalDate(2024, 1, 1)).ToInstant(), Zone, Duration.FromMinutes(15), 96 * days);
        File.WriteAllLines(path, Enumerable.Range(0, time.Periods)
            .Select(k => Invariant($"{(time.Start + time.Step * k).InZone(Zone):MM/dd/uuuu HH:mm:ss,x}"))
            .SelectMany((stamp, k) => Enumerable.Range(0, series).Select(n => $"{stamp},area {n},{k % 1000}.{n:00}"))
            .Prepend("Time Stamp,Time Zone,Name,Load"));

        var (bytes, before) = (GC.GetTotalMemory(forceFullCollection: true), CpuSeconds());
        var file = ProfileFile.Read(path);
        for (var n = 0; n < series; n++)
        {
            var request = new ProfileRequest { Column = "Load", Where = new RowFilter([("Name", $"area {n}")]) };
            var values = file.Sample(request, new Horizon(time, HasStart: true)).Values;
            if (values.Where((value, k) => Math.Abs(value - k % 1000 - n / 100.0) > 1e-9).Any())
            {
                throw new InvalidOperationException($"Series {n} was misread.");
            }
        }

        var cost = new Cost(new FileInfo(path).Length / 1e6, CpuSeconds() - before, (GC.GetTotalMemory(true) - bytes) / 1e6);
        GC.KeepAlive(file);
        return cost;
    }

    private static bool IsRefused(string path)
    {
        try
        {
            ProfileFile.Read(path);
            return false;
        }
        catch (InputException fault)
        {
            return fault.Message.Contains("unpacks", StringComparison.Ordinal);
        }
    }

    private static double CpuSeconds() => Environment.CpuUsage.TotalTime.TotalSeconds;

    /// <summary>Held memory is what the file and the times of all its series keep once they are read.</summary>
    private sealed record Cost(double FileMb, double Seconds, double HeldMb);
}
