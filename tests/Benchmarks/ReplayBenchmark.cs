using System.Diagnostics;
using FlexSim.Support;

namespace FlexSim.Benchmarks;

/// <summary>The <c>replay</c> command against the <c>run</c> command that it replays, each in a process of its own.</summary>
internal sealed class ReplayBenchmark : IBenchmark
{
    private const double Target = 50;

    public string Name => "replay";

    public async Task<bool> RunAsync()
    {
        using var folder = new TempFolder();
        var day = Repository.Shared("study/day.yaml");
        var run = await SecondsAsync(1, "run", day, "--out", folder["day"]);
        await SecondsAsync(1, "run", day, "--out", folder["first"], "--periods", "1");

        // Start-up is what a replay takes however short the run: the runtime, the libraries, and compiling the code.
        var replay = await SecondsAsync(7, "replay", folder["day"], "--out", folder["day-again"]);
        var startUp = await SecondsAsync(7, "replay", folder["first"], "--out", folder["first-again"]);
        var runtime = await SecondsAsync(7, "--version");
        var same = Directory.GetFiles(folder["day"]).All(file =>
            File.ReadAllBytes(file).SequenceEqual(File.ReadAllBytes(folder[$"day-again/{Path.GetFileName(file)}"])));
        var ratio = (run - startUp) / (replay - startUp);

        Console.WriteLine($"""
            | day.yaml | Run | Replay | Ratio |
            |---|---|---|---|
            | Whole command | {run:F2} s | {replay:F3} s | {run / replay:F0} |
            | Less `flexsim --version` ({runtime:F3} s) | {run - runtime:F2} s | {replay - runtime:F3} s | {(run - runtime) / (replay - runtime):F0} |
            | Less the replay of a one-period run ({startUp:F3} s) | {run - startUp:F2} s | {replay - startUp:F3} s | {ratio:F0} (target {Target}) |

            The replayed files are {(same ? "identical" : "NOT identical")}.
            """);
        return same && ratio >= Target;
    }

    private static async Task<double> SecondsAsync(int bestOf, params string[] arguments)
    {
        var best = double.PositiveInfinity;
        for (var i = 0; i < bestOf; i++)
        {
            var clock = Stopwatch.StartNew();
            (await CliProcess.RunAsync(arguments)).Expect(0);
            best = Math.Min(best, clock.Elapsed.TotalSeconds);
        }

        return best;
    }
}
