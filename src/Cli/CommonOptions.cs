using System.CommandLine;

namespace FlexSim.Cli;

/// <summary>The options that several commands share.</summary>
internal static class CommonOptions
{
    public static Option<bool> Json { get; } =
        new("--json") { Description = "Print one JSON document on standard output.", Recursive = true };

    public static Option<int> Threads { get; } = new Option<int>("--threads")
    {
        Description = "How many threads compute. Results do not depend on it.",
        HelpName = "N",
        DefaultValueFactory = _ => Environment.ProcessorCount,
    }.Within(1, 1024);

    public static Option<string[]> CasePath { get; } = new("--case-path")
    {
        Description = "A further folder to look in for the files that a scenario names. May be repeated.",
        HelpName = "DIR",
        DefaultValueFactory = _ => [],
    };

    /// <summary>Refuses a whole number outside a range.</summary>
    public static Option<T> Within<T>(this Option<T> option, int least, int most)
    {
        option.Validators.Add(result =>
        {
            if (result.Tokens is [var token] && !(int.TryParse(token.Value, out var value) && value >= least && value <= most))
            {
                result.AddError($"{option.Name} is '{token.Value}'. Give a whole number from {least} to {most}.");
            }
        });
        return option;
    }
}
