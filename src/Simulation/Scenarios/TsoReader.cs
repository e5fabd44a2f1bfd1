using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Scenarios.Mistakes;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads the TSO's keys, and checks the buses that DSOs connect to.</summary>
internal sealed class TsoReader
{
    private readonly Problems problems;
    private readonly Grid? grid;
    private readonly PartNames namesInFile;
    private readonly NetworkReader network;
    private readonly SortedDictionary<int, GeneratorPlan> generators = [];
    private readonly Dictionary<int, (Node At, int Period)> dark = [];

    public TsoReader(Node keys, Sources sources, Horizon? horizon)
    {
        problems = sources.Problems;
        var errors = problems.ErrorCount;
        IsPrice = UpstreamReader.Applies(keys, problems);
        var name = IsPrice ? null : problems.Required(keys, "case", "the TSO", "Give 'case: grid.m', or only a 'price'.");
        var file = name is null ? null : sources.Case(name);
        (grid, namesInFile) = (file?.Grid, new PartNames(file?.Details.GeneratorNames ?? []));
        var series = new SeriesReader(keys["profiles"], sources, horizon);
        network = new NetworkReader(keys, grid, file?.Details, series, problems);
        if (IsPrice)
        {
            Plan = UpstreamReader.Read(keys, series, problems);
            return;
        }

        foreach (var entry in problems.Maps(keys["generators"], "generators", int.MaxValue, "a generator", Keys.Generator))
        {
            ReadGenerator(entry, series);
        }

        var ofCase = new CaseSeries(keys, file?.Details, sources, horizon);
        foreach (var (k, generator) in (grid?.Generators ?? []).Index())
        {
            if (ofCase.Availability(generator.Name) is { } availability
                && (generators.GetValueOrDefault(k) ?? new GeneratorPlan(k)) is { Availability: null } own)
            {
                generators[k] = own with { Availability = availability };
            }
        }

        if (file is { HasCosts: false })
        {
            WarnOfFreePower(name!);
        }

        if (network.Read(ofCase, Keys.TsoOutage, TakeOut) is { } plan && horizon is not null
            && problems.ErrorCount == errors)
        {
            Plan = new TsoPlan(plan, [.. generators.Values]);
            dark = network.FindDarkBuses(Plan.GridAt, horizon.Time.Periods);
            new LoadMistakes(keys, keys["profiles"], plan, problems).Warn(network.Parts);
        }
    }

    /// <summary>Null if a key was wrong.</summary>
    public TsoPlan? Plan { get; }

    /// <summary>Whether it is only a price, with one bus for all DSOs.</summary>
    public bool IsPrice { get; }

    /// <summary>A bus that a DSO can connect to.</summary>
    public int? PccBus(Node? node, string? dso)
    {
        if (IsPrice)
        {
            return UpstreamReader.Bus;
        }

        var bus = network.Bus(node, "pcc_bus");
        if (bus is not null && dark.TryGetValue(bus.Value, out var cut))
        {
            problems.Warn(
                cut.At,
                $"From period {cut.Period}, outages leave bus {bus}, where '{dso}' connects, without any generator.",
                "Those periods will fail: FlexSim does not run a DSO as an island.");
        }

        return bus;
    }

    /// <summary>A case without costs needs one for each generator that does not follow the weather.</summary>
    private void WarnOfFreePower(Node name)
    {
        List<string> free = [.. grid!.Generators
            .Where((g, k) => g is { InService: true, MaxPMw: > 0 }
                && generators.GetValueOrDefault(k) is null or { Cost: null, Availability: null })
            .Select(generator => generator.Name)];
        if (free.Count > 0)
        {
            problems.Warn(
                name,
                generators.Values.All(generator => generator.Cost is null)
                    ? "The transmission case has no generator costs, so its power is free."
                    : $"The transmission case has no generator costs, so the power of {string.Join(", ", free.Take(5))}"
                        + $"{(free.Count > 5 ? $" and {free.Count - 5} more" : "")} is free.",
                $"Give costs under 'generators', such as {{name: {free[0]}, cost: [0, 35, 0]}}.");
        }
    }

    private void ReadGenerator(Node entry, SeriesReader series)
    {
        var (availability, cost) = (series.Availability(entry["availability"]), series.Cost(entry["cost"]));
        var ramp = problems.Number(entry["ramp_mw_per_hour"], "ramp_mw_per_hour", least: 0);
        if (entry["name"] is null == entry["bus"] is null)
        {
            problems.Add(
                entry, "A generator needs either 'name' or 'bus'.", "Pick one of the case's, such as 'name: gen2' or 'bus: 13'.");
        }
        else if ((entry["name"] is { } name ? Named(name) : AtBus(entry["bus"]!)) is { } k)
        {
            var generator = grid!.Generators[k];
            if (!generators.TryAdd(k, new GeneratorPlan(k) { Availability = availability, Cost = cost, RampMwPerHour = ramp }))
            {
                problems.Add(entry, $"The generator '{generator.Name}' is listed twice.", "Keep one entry.");
            }

            if (availability is not null && !double.IsFinite(generator.MaxPMw))
            {
                problems.Add(
                    entry,
                    $"The generator '{generator.Name}' has no largest output to take a share of.",
                    "Give it one in the case.");
            }

            if (!generator.InService)
            {
                problems.Warn(
                    entry, $"The generator '{generator.Name}' is out of service in the case.", "These keys have no effect.");
            }
        }
    }

    private void TakeOut(Node name, IReadOnlyList<PeriodRange> periods)
    {
        if (Named(name) is { } k)
        {
            var plan = generators.GetValueOrDefault(k) ?? new GeneratorPlan(k);
            generators[k] = plan with { Outages = [.. plan.Outages, .. periods] };
        }
    }

    /// <summary>A generator by its name, or else by its row in the case counted from 1.</summary>
    private int? Named(Node name)
    {
        if (grid is null)
        {
            return null;
        }

        var names = grid.Generators.Select(generator => generator.Name).ToList();
        if (names.IndexOf(name.Text ?? "") is >= 0 and var k)
        {
            return k;
        }

        if (Values.IsNumber(name, out _))
        {
            return (int?)problems.Whole(name, "generator", 1, names.Count) - 1;
        }

        var found = namesInFile.Find(name.Text ?? "");
        if (found.Count > 1)
        {
            problems.Add(
                name, $"{name.Shown} names more than one generator.",
                $"Give one of {string.Join(", ", found.Take(10).Select(g => names[g]))}.");
        }
        else if (found.Count == 0)
        {
            problems.Add(
                name, $"The case has no generator {name.Shown}.",
                Spelling.Suggest(name.Text ?? "", [.. names, .. namesInFile.All.Where(known => known != "")], "generators"));
        }

        return found is [var only] ? only : null;
    }

    private int? AtBus(Node node)
    {
        if (network.Bus(node, "bus") is not { } bus || grid is null)
        {
            return null;
        }

        var there = grid.Generators.Index().Where(generator => generator.Item.Bus == bus).ToList();
        if (there.Count != 1)
        {
            var remedy = there.Count == 0
                ? "Check the number against the case."
                : $"Pick one by name: {string.Join(", ", there.Select(g => g.Item.Name))}.";
            problems.Add(node, $"Bus {bus} has {there.Count} generators.", remedy);
        }

        return there is [var only] ? only.Index : null;
    }
}
