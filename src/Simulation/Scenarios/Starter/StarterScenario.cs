using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using static System.FormattableString;

namespace FlexSim.Simulation.Scenarios.Starter;

/// <summary>Writes a made-up, feasible scenario to start from. Equal arguments give equal files.</summary>
internal static class StarterScenario
{
    public const string EntryFile = "scenario.yaml";

    private static readonly string[] Schemas = ["schema/scenario.schema.json", "schema/dso.schema.json"];

    private static readonly string[] Customers = ["homes", "homes", "shops", "industry"];

    /// <summary>Writes the files, or none if one of them exists, and returns their paths within the folder.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="dsos">How many DSOs.</param>
    /// <param name="periods">How many quarter-hours.</param>
    /// <param name="seed">Picks the grids and the weather.</param>
    /// <param name="planning">
    /// False gives the workload of release 0.1.0, which the benchmarks keep to: no outlook, and a battery's worth in its cost.
    /// </param>
    public static IReadOnlyList<string> Write(string folder, int dsos, int periods, long seed = 1, bool planning = true)
    {
        var files = Files(dsos, periods, seed, planning);
        var folders = files.Keys.Select(name => Path.Combine(folder, Path.GetDirectoryName(name)!)).Distinct().ToList();
        var taken = folders.Find(File.Exists)
            ?? files.Keys.Select(name => Path.Combine(folder, name)).FirstOrDefault(Path.Exists);
        if (taken is not null || string.IsNullOrWhiteSpace(folder))
        {
            throw new InputException(
                taken ?? "DIR",
                0,
                taken is null ? "The name is empty." : "This exists, and FlexSim overwrites nothing.",
                "Name a new folder.");
        }

        folders.ForEach(path => Directory.CreateDirectory(path));
        foreach (var (name, text) in files)
        {
            using var writer = new StreamWriter(new FileStream(Path.Combine(folder, name), FileMode.CreateNew));
            writer.Write(text);
        }

        return [.. files.Keys];
    }

    private static OrderedDictionary<string, string> Files(int dsos, int periods, long seed, bool planning)
    {
        var digits = Invariant($"{dsos}").Length;
        var names = Enumerable.Range(1, dsos).Select(k => "dso" + Invariant($"{k}").PadLeft(digits, '0')).ToList();
        var dice = Enumerable.Range(0, dsos).Select(k => new Dice(seed, "feeder", k)).ToList();
        var feeders = dice.Select((own, k) => FeederDesign.Draw(own, own.Whole(30, 140), meshed: k % 2 == 0)).ToList();
        var transmission = TransmissionDesign.Draw(new Dice(seed, "transmission", 0), feeders);
        OrderedDictionary<string, string> files = new()
        {
            [EntryFile] = ScenarioText(names, transmission, periods, seed, planning),
            ["transmission.m"] = CaseText.Of(
                "transmission", "A made-up 110 kV grid, written by 'flexsim new'.", transmission.Grid),
            ["profiles.csv"] = Days.Csv(seed, Math.Min(7, (periods + Days.PeriodsPerDay - 1) / Days.PeriodsPerDay)),
        };
        foreach (var (k, feeder) in feeders.Index())
        {
            var ties = feeder.Grid.Branches.Count - feeder.Ties;
            var branches = feeder.Grid.Branches.Select((branch, row) => branch with { InService = row < ties });
            var open = feeder.Grid with { Branches = [.. branches] };
            files[$"dsos/{names[k]}.yaml"] = DsoText(names[k], feeder, dice[k], planning);
            files[$"dsos/{names[k]}.m"] = CaseText.Of(
                names[k], "A made-up 20 kV grid behind a transformer at bus 1. Its last branches are tie lines.", open);
        }

        foreach (var name in Schemas)
        {
            using var reader = new StreamReader(typeof(StarterScenario).Assembly.GetManifestResourceStream(name)!);
            files[name] = reader.ReadToEnd();
        }

        return files;
    }

    private static string ScenarioText(List<string> names, TransmissionDesign transmission, int periods, long seed, bool planning)
    {
        // A run shorter than a day lies around noon, when the sun gives the DSOs something to offer.
        var start = Days.First.PlusMinutes(15 * (Math.Max(0, Days.PeriodsPerDay - periods) / 2));
        var entries = names.Select(
            (name, k) => Invariant($"  - {{name: {name}, pcc_bus: {transmission.PccBuses[k]}, file: dsos/{name}.yaml}}"));
        return Invariant($$"""
            # yaml-language-server: $schema={{Schemas[0]}}
            # A made-up scenario to start from. 'flexsim check {{EntryFile}}' validates it, 'flexsim run {{EntryFile}}' runs it.
            name: starter
            seed: {{seed}}
            time: {start: {{start:uuuu-MM-dd HH:mm}}, zone: Europe/Berlin, step: 15m, periods: {{periods}}}

            # Also solve the merged grid, as a benchmark and an audit. Switch it off to run faster.
            centralized: true

            # Once a day the batteries plan ahead, in one more round. 'foresight: true' adds the best schedule as a yardstick.
            {{(planning ? "" : "# ")}}outlook: {horizon: 24h}

            # 'economic' loses least where the TSO lands, 'safe' holds the most volume, and 'paper' is the published recipe.
            offer: {method: economic}

            tso:
              case: transmission.m
              profiles:
                demand: {file: profiles.csv, column: transmission, repeat: true}
                price: {file: profiles.csv, column: price, repeat: true}
              load: demand  # the factor on every load
              generators:
                # This station's cost follows the price profile: a·p² + b·p + c per hour.
                - {name: gen1, cost: [{{transmission.Grid.Generators[0].ActiveCost.Coefficients[2]}}, price, 0]}
              # outages:
              #   - {branch: [1, 2], periods: 0-3}

            # Each DSO's grid and units are in a file of its own, which the TSO never sees.
            dsos:
            {{string.Join('\n', entries)}}

            """);
    }

    private static string DsoText(string name, FeederDesign feeder, Dice dice, bool planning)
    {
        var area = dice.Whole(1, Days.Areas);
        var form = feeder.Meshed ? "meshed" : "radial";
        return Invariant($$"""
            # yaml-language-server: $schema=../{{Schemas[1]}}
            # A {{form}} grid of {{feeder.Grid.Buses.Count}} buses with a peak load of {{feeder.PeakLoadMw:F1}} MW.
            case: {{name}}.m  # its reference bus is the point of common coupling (PCC)
            close_open_branches: {{(feeder.Meshed ? "true" : "false")}}  # true closes the tie lines
            pcc_voltage: [0.95, 1.05]
            profiles:
              demand: {file: ../profiles.csv, column: {{dice.Pick(Customers)}}, repeat: true}
              sun: {file: ../profiles.csv, column: sun{{area}}, repeat: true}
              wind: {file: ../profiles.csv, column: wind{{area}}, repeat: true}
            load: demand

            # A cost [a, b, c] is a·p² + b·p + c per hour, with p in MW. A battery's value_per_mwh is what its energy is worth
            # where no outlook says so, and past the run's end. It steers, and is no cost.
            units:
            {{string.Join('\n', feeder.Units.Select(unit => UnitText(unit, planning)))}}

            """);
    }

    private static string UnitText(UnitDesign unit, bool planning)
    {
        var (linear, value) = planning && unit.Shape == Shape.FourQuadrant
            ? (0, Invariant($", value_per_mwh: {unit.Linear}"))
            : (unit.Linear, "");
        var limit = unit.Shape switch
        {
            Shape.Wind => "availability: wind",
            Shape.Machine => Invariant($"ramp_mw_per_hour: {unit.RatingMw}"),
            Shape.FourQuadrant => Invariant(
                $"storage: {{capacity_mwh: {4 * unit.RatingMw}, initial_mwh: {2 * unit.RatingMw}, efficiency: 0.95{value}}}"),
            _ => "availability: sun",
        };
        return Invariant($"""
              - name: {unit.Name}
                bus: {unit.Bus}
                shape: {unit.Shape.ToString().ToLowerInvariant()}
                rating_mw: {unit.RatingMw}
                cost: [{unit.Quadratic}, {linear}, 0]
                {limit}
            """);
    }
}
