using System.Diagnostics;
using System.Text.Json;

namespace FlexSim.Support;

internal sealed record CliResult(int ExitCode, string Output, string Errors)
{
    public JsonElement Json => JsonElement.Parse(Output);

    /// <summary>Fails, showing what the program printed, unless it exited with this code.</summary>
    public CliResult Expect(int exitCode) => ExitCode == exitCode
        ? this
        : throw new InvalidOperationException($"flexsim exited with {ExitCode}, not {exitCode}:\n{Errors}\n{Output}");
}

/// <summary>The real program as a child process. The calling project must reference the Cli project.</summary>
internal sealed class CliProcess : IDisposable
{
    private readonly Task<string> output;
    private readonly Task<string> errors;

    public CliProcess(IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "FlexSim.Cli.dll"), .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        Process = Process.Start(start)!;
        output = Process.StandardOutput.ReadToEndAsync();
        errors = Process.StandardError.ReadToEndAsync();
    }

    public Process Process { get; }

    public static async Task<CliResult> RunAsync(params string[] arguments)
    {
        using var process = new CliProcess(arguments);
        return await process.FinishAsync();
    }

    /// <summary>Waits for the end. The limit only keeps a hang from stalling the suite.</summary>
    public async Task<CliResult> FinishAsync(TimeSpan? limit = null)
    {
        await Process.WaitForExitAsync().WaitAsync(limit ?? TimeSpan.FromMinutes(10));
        return new CliResult(Process.ExitCode, await output, await errors);
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
        Process.Dispose();
    }
}
