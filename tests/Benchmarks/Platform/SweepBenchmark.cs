using System.Diagnostics;
using System.Text.Json;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Platform;

/// <summary>Variants of the demo's first period: one <c>flexsim sweep</c> against a <c>flexsim run</c> for each.</summary>
internal sealed class SweepBenchmark : IBenchmark
{
    private const int Variants = 20;
    private const string Varied = "dsos.town.units.battery.rating_mw";

    public string Name => "sweep";

    public async Task<bool> RunAsync()
    {
        using var temp = new TempFolder();
        string[] common = [Repository.File("scenarios/demo.yaml"), "--periods", "1", "--threads", "2", "--json"];
        var values = Enumerable.Range(1, Variants).Select(k => FormattableString.Invariant($"{k / 5.0}")).ToList();

        var clock = Stopwatch.StartNew();
        List<JsonElement> separate = [];
        foreach (var value in values)
        {
            separate.Add(await JsonOfAsync(["run", .. common, "--set", $"{Varied}={value}", "--out", temp[value]]));
        }

        var apart = clock.Elapsed.TotalSeconds;
        clock.Restart();
        var sweep = await JsonOfAsync(
            ["sweep", .. common, "--vary", $"{Varied}={string.Join(',', values)}", "--out", temp["all"]]);
        var together = clock.Elapsed.TotalSeconds;

        var equal = sweep.GetProperty("rows").EnumerateArray().Zip(separate, (row, run) => run.EnumerateObject().All(
            key => key.Name is "run" or "seconds"
                || JsonElement.DeepEquals(key.Value, row.GetProperty("summary").GetProperty(key.Name))))
            .Count(same => same);
        Console.WriteLine("| Figure | Measured | Target |\n|---|---|---|");
        Console.WriteLine($"| {Variants} commands | {apart:F1} s | |\n| One sweep | {together:F1} s | |");
        Console.WriteLine($"| The sweep's share | {together / apart:F2} | at most 0.5 |");
        Console.WriteLine($"| Rows equal to the commands' summaries | {equal} | {Variants} |");
        return together <= apart / 2 && equal == Variants;
    }

    private static async Task<JsonElement> JsonOfAsync(string[] arguments) =>
        (await CliProcess.RunAsync(arguments)).Expect(0).Json;
}
