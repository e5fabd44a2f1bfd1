using System.CommandLine;
using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Cli;

/// <summary>What the commands that read a scenario or a DSO's file share.</summary>
internal static class ScenarioOptions
{
    public static Option<string[]> Set { get; } = new("--set")
    {
        Description = "Replace a key, such as dsos.town.units.battery.rating_mw=4; * picks every entry. May be repeated.",
        HelpName = "PATH=VALUE",
        DefaultValueFactory = _ => [],
    };

    /// <param name="parsed">The command line.</param>
    /// <param name="periods">The value of its <c>--periods</c>.</param>
    public static List<Override> Overrides(this ParseResult parsed, int? periods = null) =>
        Beside(periods, [.. parsed.GetRequiredValue(Set).Select(text => Override.Parse(Set.Name, text))]);

    /// <summary>Refuses an override that <c>--periods</c> would undo.</summary>
    public static List<Override> Beside(int? periods, List<Override> changes) =>
        periods is not null && changes.Find(change => change.Steps is ["time", "periods"]) is { } undone
            ? throw new InputException(undone.Origin, 0, "--periods gives the number of periods too.", "Keep one of the two.")
            : changes;

    /// <summary>Reads a scenario as the command line changes it, and prints its warnings.</summary>
    public static Scenario LoadScenario(this ParseResult parsed, string path, int? periods = null)
    {
        var sources = new Sources(parsed.GetRequiredValue(CommonOptions.CasePath), parsed.Overrides(periods));
        var scenario = ScenarioReader.Read(path, sources, periods);
        Output.Warn(scenario.Warnings);
        return scenario;
    }
}
