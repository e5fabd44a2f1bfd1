using System.Diagnostics;
using System.Runtime.Versioning;

namespace FlexSim.Cli.Tests;

/// <summary>
/// The launcher's decisions, in a checkout whose dotnet and apt-get only note their calls. CI runs it for real too.
/// </summary>
[UnsupportedOSPlatform("windows")]
public sealed class LauncherTests : IDisposable
{
    private readonly TempFolder folder = new();

    public LauncherTests()
    {
        Script("my clone/flexsim", File.ReadAllText(Repository.File("flexsim")));
        folder.Write(
            "my clone/scripts/packages.sh",
            File.ReadAllText(Repository.File("scripts/packages.sh")) + "has_ipopt() { [ -e \"$MOCKS/ipopt\" ]; }\n");
        foreach (var name in new[] { "src/A.cs", "schema/a.json", "Directory.Build.props" })
        {
            folder.Write($"my clone/{name}", "");
        }

        Script("bin/dotnet", """
            #!/bin/sh
            if [ "$1" != publish ]; then shift; printf '%s|' "$$" "$PWD" "$@"; exit 7; fi
            case "$*" in *ReadyToRun=true*) echo compiled ;; *) echo plain ;; esac >>"$MOCKS/calls"
            case "$*" in *"$(cat "$MOCKS/refuse" 2>/dev/null || echo nothing)"*) echo 'no such package'; exit 1 ;; esac
            """);
        Script(
            "bin/apt-get",
            "#!/bin/sh\ncase \"$*\" in *' install '*ipopt*) echo apt >>\"$MOCKS/calls\"; touch \"$MOCKS/ipopt\" ;; esac");
        Script("bin/apt-cache", "#!/bin/sh\nexit 1");
        Script("bin/id", "#!/bin/sh\ncat \"$MOCKS/user\" 2>/dev/null || echo 0");
        Script("bin/sudo", "#!/bin/sh\nexit 1");
        folder.Write("calls", "");
        File.CreateSymbolicLink(folder["link"], "my clone/flexsim");
    }

    private string[] Calls => File.ReadAllLines(folder["calls"]);

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task It_builds_once_and_becomes_the_program()
    {
        var runs = await Task.WhenAll(LaunchAsync("check", "a b"), LaunchAsync("check", "a b"));
        var (id, last) = await LaunchAsync("check", "a b");

        Assert.All(runs, run => run.Result.Expect(7));
        Assert.Equal(new CliResult(7, $"{id}|{folder.Path}|check|a b|", ""), last);
        Assert.Equal(["compiled"], Calls);
    }

    [Fact]
    public async Task It_builds_again_after_a_change()
    {
        await LaunchAsync("check");
        File.SetLastWriteTimeUtc(folder["my clone/src/A.cs"], DateTime.UtcNow.AddMinutes(1));

        await LaunchAsync("check");

        Assert.Equal(["compiled", "compiled"], Calls);
    }

    [Theory]
    [InlineData("ReadyToRun=true", 7, "without ReadyToRun")]
    [InlineData("ReadyToRun", 3, "no such package")]
    public async Task It_falls_back_to_a_plain_build(string refused, int exitCode, string words)
    {
        folder.Write("refuse", refused);

        Assert.Contains(words, (await LaunchAsync("check")).Result.Expect(exitCode).Errors);
        Assert.Equal(["compiled", "plain"], Calls);
    }

    [Theory]
    [InlineData(true, "--json", "run", "s.yaml")]
    [InlineData(true, "replay", "d", "--tso", "t.yaml")]
    [InlineData(false, "replay", "run")]
    [InlineData(false, "run", "--help")]
    public async Task It_installs_IPOPT_only_for_a_command_that_solves(bool installs, params string[] arguments)
    {
        var errors = (await LaunchAsync(arguments)).Result.Expect(7).Errors;

        Assert.Equal((installs, installs), (Calls.Contains("apt"), errors.Contains("Installing coinor-libipopt")));
    }

    [Fact]
    public async Task Without_rights_it_says_what_to_install()
    {
        folder.Write("user", "1000");

        Assert.Contains(
            "As root, run: apt-get update && apt-get install coinor-libipopt", (await LaunchAsync("run")).Result.Errors);
        Assert.DoesNotContain("apt", Calls);
    }

    /// <summary>Written through a copy, since a file that any process still holds open for writing cannot be executed.</summary>
    private void Script(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder[name])!);
        using var install = Process.Start("install", ["-m", "755", folder.Write("draft", text + "\n"), folder[name]]);
        install.WaitForExit();
    }

    private async Task<(int Id, CliResult Result)> LaunchAsync(params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(folder["link"], arguments)
        {
            WorkingDirectory = folder.Path,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["PATH"] = $"{folder["bin"]}:/usr/bin:/bin", ["MOCKS"] = folder.Path, ["FLEXSIM_NO_INSTALL"] = "" },
        })!;
        var streams = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return (process.Id, new CliResult(process.ExitCode, streams[0], streams[1]));
    }
}
