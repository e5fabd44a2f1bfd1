using System.CommandLine;
using FlexSim.Simulation.Formats;

namespace FlexSim.Cli;

/// <summary>Help for a command line that does not parse, or that asks for help in other words.</summary>
internal static class Usage
{
    /// <summary>Reads no arguments, <c>help</c> and <c>help COMMAND</c> as <c>--help</c>.</summary>
    public static string[] Normalize(string[] arguments) => arguments switch
    {
        [] => ["--help"],
        ["help", .. var command] => [.. command, "--help"],
        _ => arguments,
    };

    /// <summary>
    /// What is wrong. A mistyped command or option is named alone, since the parser's other complaints only follow from it.
    /// </summary>
    public static string Explain(ParseResult parsed)
    {
        var (root, command) = (parsed.RootCommandResult.Command, parsed.CommandResult.Command);
        var name = command == root ? root.Name : $"{root.Name} {command.Name}";
        List<string> options =
            [.. command.Options.Concat(root.Options.Where(option => option.Recursive)).Select(option => option.Name).Distinct()];

        // Only names are quoted here: a value may be a URL, whose password is masked only if the URL is whole.
        var unknown = parsed.Tokens.Select(token => token.Value.Split('=', ':')[0])
            .FirstOrDefault(word => word is ['-', '-', _, ..] && !options.Contains(word));
        var cause = (command == root, parsed.UnmatchedTokens, unknown) switch
        {
            (true, [var word, ..], _) when word.All(char.IsLetter) => $"There is no command {Spelling.Quote(word)}. "
                + Spelling.Suggest(word, [.. root.Subcommands.Select(known => known.Name)], "commands"),
            (_, _, { } option) => $"'{name}' has no option {Spelling.Quote(option)}."
                + (Spelling.Nearest(option, options) is { } near ? $" Did you mean '{near}'?" : ""),
            _ => string.Join('\n', parsed.Errors.Select(error => error.Message)),
        };
        var arguments = command == root ? " COMMAND" : string.Concat(command.Arguments.Select(argument => $" {argument.Name}"));
        return $"{cause}\nUsage: {name}{arguments} [options]. See '{name} --help'.";
    }
}
