using System.Text.RegularExpressions;

namespace FlexSim.Cli.Tests;

/// <summary>Holds the manual to the program.</summary>
public sealed partial class ManualTests : IDisposable
{
    private static readonly string[] Pages =
        [Repository.File("README.md"), .. Directory.GetFiles(Repository.File("docs"), "*.md")];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        var links = Pages.SelectMany(page => Link().Matches(File.ReadAllText(page))
            .Select(link => (Page: page, File: link.Groups["file"].Value, Anchor: link.Groups["anchor"].Value))).ToList();

        Assert.NotEmpty(links);
        Assert.All(links, link =>
        {
            var target = link.File == "" ? link.Page : Path.Combine(Path.GetDirectoryName(link.Page)!, link.File);
            Assert.True(Path.Exists(target), $"There is no {target}.");
            Assert.True(link.Anchor == "" || Anchors(target).Contains(link.Anchor, StringComparer.OrdinalIgnoreCase));
        });

        static IEnumerable<string> Anchors(string page) => File.ReadLines(page).Where(line => line.StartsWith('#'))
            .Select(line => string.Concat(line.Where(c => char.IsLetterOrDigit(c) || c is ' ' or '-' or '_')))
            .Select(heading => heading.Trim().Replace(' ', '-'));
    }

    [Fact]
    public async Task Every_command_and_option_is_documented()
    {
        var reference = await File.ReadAllTextAsync(Repository.File("docs/commands.md"));
        var documented = Pages.SelectMany(page => Options(File.ReadAllText(page))).ToHashSet();
        var commands = Command().Matches(await HelpAsync()).Select(line => line.Groups[1].Value).ToList();

        Assert.Contains("run", commands);
        foreach (var command in commands)
        {
            Assert.Contains($"`{command}", reference);
            Assert.Empty(Options(await HelpAsync(command)).Except(documented));
        }

        static IEnumerable<string> Options(string text) => Option().Matches(text).Select(option => option.Value);

        static async Task<string> HelpAsync(params string[] command) =>
            (await CliProcess.RunAsync([.. command, "--help"])).Expect(0).Output;
    }

    [Fact]
    public async Task The_tutorials_scenario_runs_and_then_fails_where_it_says()
    {
        var tutorial = await File.ReadAllTextAsync(Repository.File("docs/tutorial.md"));
        var files = FileBlock().Matches(tutorial).Select(block => block.Groups[1].Value).ToList();
        string[] run = ["run", folder.Write("scenario.yaml", files[0]), "--case-path", Repository.File("scenarios"), "--json"];
        folder.Write("valley.yaml", files[1]);
        folder.Write("day.csv", files[2]);

        var sound = (await CliProcess.RunAsync([.. run, "--out", folder["mine"]])).Expect(0).Json;
        folder.Write("valley.yaml", files[1] + files[3]);
        var trouble = (await CliProcess.RunAsync([.. run, "--out", folder["trouble"]])).Expect(1);

        Assert.Equal(4, sound.GetProperty("feasible_periods").GetInt32());
        Assert.Equal(3, trouble.Json.GetProperty("feasible_periods").GetInt32());
        Assert.Contains("bus 11", trouble.Errors);

        folder.Write("scenario.yaml", files[5]);
        var depot = (await CliProcess.RunAsync([.. run, "--out", folder["depot"]])).Expect(0).Json;
        Assert.InRange(depot.GetProperty("foresight_gain_percent").GetDouble(), 95, 100.05);
    }

    [GeneratedRegex(@"\]\((?<file>[^#:)\s]*)(#(?<anchor>[^)\s]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex("^  ([a-z]+) ", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex("--[a-z]+(-[a-z]+)*")]
    private static partial Regex Option();

    [GeneratedRegex(@"```(?:yaml|csv)\r?\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex FileBlock();
}
