using System.CommandLine;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Studies;

namespace FlexSim.Cli.Commands;

internal static class StudyCommand
{
    private const int FailuresShown = 5;

    public static Command Create()
    {
        var file = new Argument<string>("SCENARIO") { Description = "The scenario's YAML file. Its first period is studied." };
        var draws = new Option<int>("--draws")
        {
            Description = "How many sets of random costs to play.",
            HelpName = "N",
            DefaultValueFactory = _ => 100,
        }.Within(1, StudyOptions.MaxDraws);
        var vary = new Option<string>("--vary")
        {
            Description = "Whose costs are drawn: the TSO's generators', or the units' too, with cost models fitted anew.",
            DefaultValueFactory = _ => "tso",
        }.AcceptOnlyFromAmong("tso", "all");
        var folder = new Option<string?>("--out")
        {
            Description = "The study's folder. [default: a new one under runs/]",
            HelpName = "DIR",
        };
        var command = new Command("study", "Play a period under many random costs, each against the centralized optimum.")
        {
            file, draws, vary, CommonOptions.Method, folder, ScenarioOptions.Set, CommonOptions.CasePath, CommonOptions.Threads,
        };
        command.SetAction((parsed, cancellation) =>
        {
            var scenario = parsed.LoadScenario(parsed.GetRequiredValue(file));
            CheckCombination(scenario, parsed.GetValue(CommonOptions.Method));
            var dsos = scenario.Dsos.Select(
                dso => dso with { Plan = dso.Plan with { Offer = parsed.WithMethod(dso.Plan.Offer) } });
            scenario = scenario with { Dsos = [.. dsos] };
            var options = new StudyOptions(parsed.GetValue(draws), parsed.GetValue(vary) == "all" ? Vary.All : Vary.Tso,
                parsed.GetValue(CommonOptions.Threads));
            var path = parsed.GetValue(folder) ?? StudyFolder.Name(scenario);
            var study = Output.WithStatus(show =>
            {
                show("Making the offers");
                return Study.Run(
                    scenario, options with { Progress = done => show($"{done} of {options.Draws} draws") }, path, cancellation);
            });
            if (parsed.GetValue(CommonOptions.Json))
            {
                Console.Write(StudyFolder.ToJson(study));
            }
            else
            {
                Print(study, path);
            }

            return Task.FromResult(study.ComparedDraws == study.Draws ? ExitCode.Done : ExitCode.Failed);
        });
        return command;
    }

    private static void CheckCombination(Scenario scenario, string? method)
    {
        if (method is not null && SchemeCatalog.KindOf(scenario.Scheme) is { UsesOffers: false } kind)
        {
            throw new InputException("--method", 0, $"The scheme {kind.Name} makes no offers.", "Leave out --method.");
        }

        if (scenario.Dsos.FirstOrDefault(dso => dso.IsExternal) is { } outsider)
        {
            throw new InputException(
                "external", 0, $"A study needs the grid of the external DSO '{outsider.Name}'.",
                "Use 'flexsim run' with --mqtt.");
        }

        if (scenario.Dsos.Any(dso => dso.Plan.CanErr()))
        {
            Output.Warn([new InputError(
                "forecast", 0, "A study offers what happens, with no reserve.", "Use 'flexsim run' for forecasts.")]);
        }

        if (scenario.Dsos.Any(dso => dso.Link is not null))
        {
            Output.Warn([new InputError("network", 0, "A study plays over instant links.", "Use 'flexsim run' for link times.")]);
        }
    }

    private static void Print(StudyResult study, string folder)
    {
        var whose = study.Vary == Vary.All ? "all generators and units" : "the transmission generators";
        Console.WriteLine($"{study.Name}: random costs for {whose}\n");
        Console.WriteLine($"Feasible draws      {study.FeasibleDraws} of {study.Draws}");
        if (double.IsFinite(study.MeanGapPercent))
        {
            var (mean, most) = (Comparison.Shown(study.MeanGapPercent), Comparison.Shown(study.MaxGapPercent));
            Console.WriteLine($"Gap                 {mean:F4} % on average, {most:F4} % at most");
        }

        var rounds = study.Rows.Select(row => row.Rounds).DefaultIfEmpty().Average();
        Console.WriteLine(
            rounds > 1 ? $"Rounds              {rounds:F1} on average" : $"Making the offers   {study.OfferSeconds:F3} s, once");
        if (double.IsFinite(study.ClearingSeconds))
        {
            Console.Write(study.Vary == Vary.All ? $"Refitting costs     {study.RefitSeconds:F3} s a draw\n" : "");
            var share = study.ClearingSeconds / study.CentralizedSeconds;
            Console.WriteLine($"Clearing            {study.ClearingSeconds:F3} s a draw, {share:F2} of centralized");
            Console.WriteLine($"Centralized         {study.CentralizedSeconds:F3} s a draw");
        }

        Console.WriteLine($"Results             {folder}");
        var failures = study.Rows.Where(row => row.Cause.Length > 0).DistinctBy(row => row.Cause).Take(FailuresShown).ToList();
        if (failures.Count > 0)
        {
            Console.WriteLine($"\n{string.Join('\n', failures.Select(row => $"Draw {row.Draw}: {row.Cause}"))}");
            Console.WriteLine("See draws.csv for every draw's status and cause.");
        }
    }
}
