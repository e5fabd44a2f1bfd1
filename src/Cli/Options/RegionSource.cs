using System.CommandLine;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation;
using FlexSim.Simulation.Offers;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Cli;

/// <summary>Whose offer <c>region</c> makes: that of a DSO's file, or that of a scenario's DSO in one period.</summary>
internal static class RegionSource
{
    public static Option<string?> Dso { get; } = new("--dso")
    {
        Description = "In a scenario: the DSO. [default: its only one]",
        HelpName = "NAME",
    };

    public static Option<int?> Period { get; } = new Option<int?>("--period")
    {
        Description = "In a scenario: the period, from 0. Stores hold their initial energy. [default: 0]",
        HelpName = "N",
    }.Within(0, Timeline.MaxPeriods);

    /// <summary>The job as the file alone has it. Prints the file's warnings.</summary>
    public static RegionJob Read(ParseResult parsed, string path)
    {
        if (DsoFile.IsScenario(path))
        {
            var scenario = parsed.LoadScenario(path);
            var offer = new PeriodOffer(scenario, scenario.Pick(path, parsed.GetValue(Dso)), parsed.GetValue(Period) ?? 0);
            Output.Warn(offer.Warnings());
            return offer.Job();
        }

        if (parsed.GetValue(Dso) is not null || parsed.GetValue(Period) is not null)
        {
            throw new InputException(
                path, 0, "This is one DSO's file, which has no periods.", "Give the scenario, or leave out --dso and --period.");
        }

        var dso = DsoFile.Load(path, parsed.GetRequiredValue(CommonOptions.CasePath), overrides: parsed.Overrides());
        Output.Warn(dso.Warnings);
        var name = Path.GetFileNameWithoutExtension(path);
        return new RegionJob(name, (dso with { Plan = dso.Plan.Drawn(seed: 1, name).Expected() }).Feeder, dso.Plan.Offer);
    }
}
