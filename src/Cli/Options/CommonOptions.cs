using System.CommandLine;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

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

    public static Option<string?> Method { get; } = new Option<string?>("--method")
    {
        Description = "How offers are made; pq and polygon are baselines that ignore the voltage. "
            + "[default: the file's, or economic in a scenario and safe for a DSO's file]",
    }.AcceptOnlyFromAmong([.. Enum.GetNames<OfferMethod>().Select(name => name.ToLowerInvariant())]);

    public static Argument<string> Case { get; } =
        new("CASE") { Description = "A MATPOWER .m, pandapower .json or PSS/E .raw file, or a SimBench folder or .zip." };

    public static Option<string> BranchLimits { get; } = new Option<string>("--branch-limits")
    {
        Description = "Whether a branch's rating limits its apparent power, or its current at 1 pu.",
        DefaultValueFactory = _ => "power",
    }.AcceptOnlyFromAmong("power", "current");

    /// <summary>A grid with the kind of branch limits that the command line asks for.</summary>
    public static Grid WithBranchLimits(this ParseResult parsed, Grid grid) =>
        parsed.GetValue(BranchLimits) == "current" ? grid.WithCurrentLimits() : grid;

    /// <summary>Some offer settings with the method that the command line asks for, if it does.</summary>
    public static OfferSettings WithMethod(this ParseResult parsed, OfferSettings settings) =>
        Enum.TryParse<OfferMethod>(parsed.GetValue(Method), ignoreCase: true, out var method)
            ? settings with { Method = method }
            : settings;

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
