using System.Text.RegularExpressions;
using FlexSim.Cli.Commands;

namespace FlexSim.Cli.Tests;

/// <summary>
/// Runs the commands of the how-to pages as they are written, but for one period and with scratch folders. They share this
/// process, since starting one takes longer than they do.
/// </summary>
public sealed partial class HowToTests : IDisposable
{
    private readonly TempFolder folder = new();

    public static TheoryData<string> Pages =>
        new(Directory.GetFiles(Repository.File("docs"), "how-to-*.md").Select(path => Path.GetFileName(path)));

    public void Dispose() => folder.Dispose();

    [Theory, MemberData(nameof(Pages))]
    public async Task Its_commands_succeed_and_write_the_files_that_it_names(string page)
    {
        var text = (await File.ReadAllTextAsync(Repository.File($"docs/{page}"))).ReplaceLineEndings("\n").Replace("\\\n", " ");
        var commands = Command().Matches(text)
            .Select(line => Word().Matches(line.Groups[1].Value).Select(word => Placed(word.Value.Trim('\''))).ToList()).ToList();

        Assert.NotEmpty(commands);
        foreach (var words in commands)
        {
            string[] shorter = words[0] is "run" or "sweep" && !words.Contains("--periods") ? ["--periods", "1"] : [];
            var parsed = FlexSimCommand.Create().Parse([.. words, .. shorter]);
            Assert.Empty(parsed.Errors);
            Assert.Equal(
                0, await parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null }));
        }

        Assert.All(Output().Matches(text), file => Assert.True(File.Exists(folder[file.Groups[1].Value]), file.Value));
    }

    private string Placed(string word) => word.Split('/')[0] switch
    {
        "scenarios" => Repository.File(word),
        "runs" => folder[word],
        _ => word,
    };

    [GeneratedRegex(@"^\./flexsim (.*?)(?: +#.*)?$", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"`(runs/\S+\.\w+)`")]
    private static partial Regex Output();
}
