using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios.Mistakes;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>What the TSO assumes of a DSO whose offer does not come.</summary>
internal enum Fallback
{
    None,
    Last,
}

/// <summary>Reads a scenario file and all that it names.</summary>
internal static class ScenarioReader
{
    public const int MaxDsos = 10_000;

    /// <summary>The <c>offer</c> keys of a DSO in a run, where nothing sets them.</summary>
    public static OfferSettings DefaultOffer { get; } = new() { Method = OfferMethod.Economic, IsMethodOpen = true };

    public static Scenario Read(string path, Sources sources, int? periods)
    {
        if (periods is < 1 or > Timeline.MaxPeriods)
        {
            throw new InputException(
                "--periods", 0, $"A run cannot have {periods} periods.", $"Give 1 to {Timeline.MaxPeriods}.");
        }

        var problems = sources.Problems;
        var root = sources.Yaml(path);
        if (root["case"] is { } grid && (root["tso"] ?? root["dsos"]) is null)
        {
            throw new InputException(
                [grid.Error("This is one operator's file, not a scenario.", "Give a file with the keys 'tso' and 'dsos'.")]);
        }

        problems.Map(root, "a scenario", Keys.Scenario);
        var name = problems.Name(root["name"]) ?? Path.GetFileNameWithoutExtension(path);
        var seed = problems.Whole(root["seed"], "seed", long.MinValue, long.MaxValue) ?? 1;
        var centralized = problems.Flag(root["centralized"], "centralized") ?? true;
        var deadline = problems.Duration(root["offer_deadline"], "offer_deadline");
        if (deadline?.TotalDays > 7)
        {
            problems.Add(root["offer_deadline"]!, "The deadline is over a week.", "Leave it out to wait for every offer.");
        }

        var scheme = problems.Scheme(root);
        var horizon = problems.Horizon(root["time"], periods);
        var outlook = problems.Outlook(root["outlook"], horizon);
        var foresight = problems.Flag(root["foresight"], "foresight") ?? false;
        var keys = problems.Map(problems.Required(root, "tso", "the scenario", "Add 'tso: {case: grid.m}'."), "'tso'", Keys.Tso);
        var tso = keys is null ? null : new TsoReader(keys, sources, horizon);
        var dsos =
            ReadDsos(root, tso, new DsoReader(sources, horizon) { InRun = true, HasOutlook = outlook is not null }, problems);
        if (foresight && tso?.Plan is { } plan)
        {
            problems.CheckForesight(root["foresight"]!, plan, dsos, horizon!.Time.Periods);
        }

        OutsiderReader.CheckCompany(root, dsos, scheme, foresight, problems);
        problems.ThrowIfAny();
        if (periods is null)
        {
            PeriodMistakes.Warn(root, horizon!.Time.Periods, problems);
        }

        var drawn = tso!.Plan!.Drawn(seed, Streams.TsoName);
        if (outlook is null && !ReferenceEquals(drawn.Forecast(), drawn))
        {
            problems.Warn(
                keys!, "The TSO's forecasts have no effect: it plans by them, but clears each period by what happens.",
                "Add an 'outlook'.");
        }

        return new Scenario(name is "" ? "scenario" : name, horizon!.Time, drawn, dsos)
        {
            Seed = seed,
            Centralized = centralized && !dsos.Exists(dso => dso.IsExternal),
            Scheme = scheme,
            Outlook = outlook,
            Foresight = foresight,
            OfferDeadline = deadline?.ToTimeSpan(),
            Warnings = problems.Warnings,
            Profiles = sources.Profiles,
        };
    }

    private static List<DsoEntry> ReadDsos(Node root, TsoReader? tso, DsoReader reader, Problems problems)
    {
        var offer = problems.Offer(root["offer"], DefaultOffer);
        var network = problems.Link(root["network"], null);
        if (root["dsos"] is null or { Items: [] })
        {
            problems.Add(
                root["dsos"] ?? root,
                "The scenario has no 'dsos'.",
                "List at least one: {name: north, pcc_bus: 7, file: north.yaml}.");
        }

        var buses = tso?.Plan?.Network.Grid.Buses.ToDictionary(bus => bus.Number);
        List<DsoEntry> dsos = [];
        Dictionary<string, int> lines = [];
        foreach (var entry in problems.Maps(root["dsos"], "dsos", MaxDsos, "a DSO", Keys.DsoEntry))
        {
            var name = problems.Name(problems.Required(entry, "name", "a DSO", "Give it one, such as 'name: north'."));
            if ("tso".Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                problems.Add(entry, $"A DSO cannot be named '{name}', which is the TSO in tables and exports.", "Rename it.");
            }
            else if (name is not null && !lines.TryAdd(name, entry.Line))
            {
                problems.Add(entry, $"The DSO on line {lines[name]} is named '{name}' too.", "Give each DSO a name of its own.");
            }

            var at = tso is { IsPrice: true } ? null
                : problems.Required(entry, "pcc_bus", "a DSO", "Give the number of the transmission bus that it connects to.");
            var bus = tso is null ? new GridParts(null, null, problems).Bus(at, "pcc_bus") : tso.PccBus(at, name);
            var link = problems.Link(entry["network"], network);
            var fallsBack = problems.Choice<Fallback>(entry["fallback"], "fallback") == Fallback.Last;
            var external = problems.Flag(entry["external"], "external") ?? false;
            var plan = external ? OutsiderReader.Plan(entry, problems) : reader.ReadEntry(entry, offer);
            if (plan is not null && name is not null && bus is { } number && buses is not null)
            {
                dsos.Add(new DsoEntry(name, number, plan) { Link = link, FallsBack = fallsBack, IsExternal = external });
                WarnOfVoltages(
                    entry, buses[number], plan.Network.Grid.Buses.First(pcc => pcc.Type == BusType.Reference), problems);
            }
        }

        return dsos;
    }

    private static void WarnOfVoltages(Node entry, Bus upper, Bus pcc, Problems problems)
    {
        if (pcc.MinVoltagePu > upper.MaxVoltagePu || pcc.MaxVoltagePu < upper.MinVoltagePu)
        {
            problems.Warn(
                entry,
                upper.MinVoltagePu == upper.MaxVoltagePu
                    ? FormattableString.Invariant($"'pcc_voltage' leaves out the {upper.MinVoltagePu} pu that the TSO holds.")
                    : $"'pcc_voltage' lies outside the voltage limits of transmission bus {upper.Number}.",
                "No period can clear until the two overlap.");
        }
    }
}
