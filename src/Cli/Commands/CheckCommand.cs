using System.CommandLine;
using FlexSim.Simulation;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Cli.Commands;

internal static class CheckCommand
{
    private const int MostListed = 30;

    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "A scenario, a DSO's file, or a case of any format." };
        var periods = new Option<int?>("--periods") { Description = "Check a scenario for this many periods.", HelpName = "N" }
            .Within(1, Timeline.MaxPeriods);
        var command = new Command("check", "Validate a file and all that it names, and summarise it. Nothing is solved.")
        {
            file, periods, ScenarioOptions.Set, CommonOptions.CasePath, CommonOptions.Threads,
        };
        command.SetAction(parsed =>
        {
            var count = parsed.GetValue(periods);
            var summary = FileSummary.Check(
                parsed.GetRequiredValue(file), parsed.GetValue(CommonOptions.CasePath)!, count, parsed.Overrides(count));
            Output.Warn(summary.Warnings);
            if (parsed.GetValue(CommonOptions.Json))
            {
                Output.Json(summary);
            }
            else
            {
                Print(summary);
            }

            return ExitCode.Done;
        });
        return command;
    }

    private static void Print(FileSummary summary)
    {
        var kind = summary.Kind == FileKind.Dso ? "DSO file" : summary.Kind.ToString().ToLowerInvariant();
        Console.WriteLine($"The {kind} '{summary.Name}' is valid.");
        if (summary.Time is { } time)
        {
            Console.WriteLine(
                $"{time.Periods} × {time.StepHours * 60:G6} minutes, from {time.Start} to {time.End} ({time.Zone})");
            Console.WriteLine($"Scheme: {summary.Scheme}");
        }

        var width = summary.Grids.Take(MostListed).Max(grid => Math.Max(4, grid.Name.Length));
        Console.WriteLine(
            $"\n{"Grid".PadRight(width)}   PCC  Buses  Branches  Loops  Units  Mean load MW  Peak load MW"
            + "  Capacity MW  Storage MWh");
        foreach (var grid in summary.Grids.Take(MostListed))
        {
            Console.WriteLine(grid.External
                ? $"{grid.Name.PadRight(width)} {grid.PccBus,5}  external: played over --mqtt, with the benchmark off"
                : $"{grid.Name.PadRight(width)} {grid.PccBus,5} {grid.Buses,6} {grid.Branches,9} {grid.Loops,6} {grid.Units,6} "
                    + $"{grid.LoadMw,13:F3} {grid.PeakLoadMw,13:F3} {Capacity(grid.CapacityMw),12} {grid.StorageMwh,12:F3}");
        }

        if (summary.Grids.Count > MostListed)
        {
            Console.WriteLine($"… and {summary.Grids.Count - MostListed} more; --json lists them all.");
        }

        Name("With forecasts", summary.Grids.Where(grid => grid.Forecasts).Select(grid => grid.Name));
        Name("With a reserve",
            summary.Grids.Where(grid => grid.Reserve > 0).Select(grid => $"{grid.Name} ({100 * grid.Reserve:G4} %)"));
        Name("Falling back on the last setpoint", summary.Grids.Where(grid => grid.FallsBack).Select(grid => grid.Name));
        foreach (var (grid, tap) in summary.Grids.SelectMany(grid => grid.TapChangers, (grid, tap) => (grid, tap))
            .Take(MostListed))
        {
            Console.WriteLine(
                $"Tap changer '{tap.Name}' of {grid.Name}: branch {tap.Branch}, positions {tap.MinPosition} to {tap.MaxPosition} "
                + $"in steps of {tap.StepPercent:G4} %, starting at {tap.Position}");
        }

        foreach (var profile in summary.Profiles.Take(MostListed))
        {
            Console.WriteLine($"\nProfile {string.Join('\n', profile.Describe())}");
        }

        if (summary.Profiles.Count > MostListed)
        {
            Console.WriteLine($"\n… and {summary.Profiles.Count - MostListed} more profiles; --json lists them all.");
        }
    }

    private static void Name(string label, IEnumerable<string> names)
    {
        if (names.ToList() is { Count: > 0 } some)
        {
            Console.WriteLine($"{label}: {Spelling.Some(some)}");
        }
    }

    private static string Capacity(double mw) => double.IsFinite(mw) ? FormattableString.Invariant($"{mw:F3}") : "unlimited";
}
