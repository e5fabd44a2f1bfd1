using System.Text.Json.Serialization;
using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Profiles;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Scenarios;

internal enum FileKind
{
    Case,
    Dso,
    Scenario,
}

/// <summary>One grid over the periods. Counts are of parts in service; loads are before outages.</summary>
/// <param name="Name">Its operator, or its file.</param>
/// <param name="PccBus">For a DSO, the transmission bus that it connects to, or alone its own PCC.</param>
/// <param name="Buses">Its buses.</param>
/// <param name="Branches">Its lines and transformers.</param>
/// <param name="Loops">Its independent loops; 0 for a radial grid.</param>
/// <param name="Units">Its generators or units.</param>
/// <param name="LoadMw">The mean load.</param>
/// <param name="PeakLoadMw">The largest load in any period.</param>
/// <param name="CapacityMw">The sum of the largest outputs.</param>
/// <param name="AvailableMw">The mean of that sum once availabilities apply.</param>
/// <param name="StorageMwh">The capacity of all stores.</param>
internal sealed record GridSummary(
    string Name, int? PccBus, int Buses, int Branches, int Loops, int Units,
    double LoadMw, double PeakLoadMw, double CapacityMw, double AvailableMw, double StorageMwh)
{
    /// <summary>The tap changers that it operates.</summary>
    public IReadOnlyList<TapSummary> TapChangers { get; init; } = [];

    /// <summary>Whether another program plays it, so that nothing is known of its grid.</summary>
    public bool External { get; init; }

    /// <summary>Whether it has a forecast that is ever wrong.</summary>
    public bool Forecasts { get; init; }

    public double Reserve { get; init; }

    /// <summary>Whether the TSO assumes its last setpoint when no offer comes.</summary>
    public bool FallsBack { get; init; }

    public static GridSummary Of(DsoEntry dso, int periods) =>
        (dso.IsExternal ? new(dso.Name, dso.PccBus, 0, 0, 0, 0, 0, 0, 0, 0, 0) : Of(dso.Name, dso.PccBus, dso.Plan, periods)) with
        {
            External = dso.IsExternal,
            FallsBack = dso.FallsBack,
        };

    public static GridSummary Of(string name, TsoPlan plan, int periods)
    {
        var availability = plan.Generators.ToDictionary(generator => generator.Generator, generator => generator.Availability);
        var running = plan.Network.Grid.Generators.Index().Where(generator => generator.Item.InService);
        return Of(
            name, plan.Network, [.. running.Select(g => (g.Item.MaxPMw, availability.GetValueOrDefault(g.Index)))], periods) with
        {
            Forecasts = !ReferenceEquals(plan.Forecast(), plan),
        };
    }

    public static GridSummary Of(string name, int pccBus, DsoPlan plan, int periods) =>
        Of(name, plan.Network, [.. plan.Units.Select(unit => (unit.Unit.Capability.MaxPMw, unit.Availability))], periods) with
        {
            PccBus = pccBus,
            Forecasts = !ReferenceEquals(plan.Forecast(), plan),
            Reserve = plan.Offer.Reserve,
            TapChangers = [.. plan.Taps.Select(tap => new TapSummary(
                tap.Name, tap.Branch + 1, tap.StepPercent, tap.MinPosition, tap.MaxPosition, tap.Position))],
            StorageMwh = plan.Units.Sum(unit => unit.Storage?.CapacityMwh ?? 0),
        };

    private static GridSummary Of(string name, GridPlan plan, List<(double MaxPMw, Series? Availability)> units, int periods)
    {
        var buses = plan.Grid.Buses.Where(bus => bus.InService).ToList();
        var numbers = buses.Select(bus => bus.Number).ToHashSet();
        var branches = plan.Grid.Branches.Count(b => b.InService && numbers.Contains(b.FromBus) && numbers.Contains(b.ToBus));
        var profiled = plan.CaseLoads.ToLookup(load => load.Bus, load => (Own: load.Active, Mw: load.Power.PMw));
        var shares = (
            from bus in buses
            from load in profiled[bus.Number].DefaultIfEmpty((Own: Series.One, Mw: bus.LoadMw))
            group load.Mw by (Factor: plan.BusLoads.GetValueOrDefault(bus.Number, plan.Load), load.Own) into share
            select (share.Key.Factor, share.Key.Own, Mw: share.Sum())).ToList();
        var loads = Enumerable.Range(0, periods)
            .Select(period => shares.Sum(share => share.Factor[period] * share.Own[period] * share.Mw)).ToList();
        return new GridSummary(
            name, null, buses.Count, branches, branches - buses.Count + plan.Grid.Islands().Count, units.Count, loads.Average(),
            loads.Max(),
            units.Sum(unit => unit.MaxPMw), units.Sum(unit => unit.MaxPMw * (unit.Availability?.Values.Average() ?? 1)), 0);
    }
}

internal sealed record TapSummary(string Name, int Branch, double StepPercent, int MinPosition, int MaxPosition, int Position);

internal sealed record TimeSummary(string Start, string End, string Zone, double StepHours, int Periods);

/// <summary>What a valid scenario, DSO file or case holds.</summary>
/// <param name="Kind">Which of them it is.</param>
/// <param name="Name">The scenario's or the file's name.</param>
/// <param name="Time">The periods of a scenario.</param>
/// <param name="Grids">The TSO's grid and then each DSO's, or the file's one grid.</param>
/// <param name="Findings">What the files hold that is not modelled or may be unintended.</param>
internal sealed record FileSummary(
    FileKind Kind, string Name, TimeSummary? Time, IReadOnlyList<GridSummary> Grids,
    [property: JsonIgnore] IReadOnlyList<InputError> Findings)
{
    [JsonPropertyOrder(-1)]
    public string Status { get; } = "ok";

    /// <summary>The name of a scenario's scheme.</summary>
    public string? Scheme { get; init; }

    /// <summary>How each profile was read from its file.</summary>
    public IReadOnlyList<ProfileAccount> Profiles { get; init; } = [];

    public IEnumerable<string> Warnings => Findings.Select(warning => warning.ToString());

    /// <summary>Reads a file of any of the three kinds, with all that it names.</summary>
    public static FileSummary Check(
        string path, IReadOnlyList<string> casePaths, int? periods, IReadOnlyList<Override>? overrides = null)
    {
        var name = Path.GetFileNameWithoutExtension(path);
        if (IsCase(path))
        {
            if (overrides is [var change, ..])
            {
                throw new InputException(change.Origin, 0, "A case has no keys to set.", "Check the YAML file that names it.");
            }

            var file = CaseFile.Read(path);
            return new FileSummary(
                FileKind.Case, name, null, [GridSummary.Of(name, new TsoPlan(new GridPlan(file.Grid), []), 1)], file.Warnings);
        }

        if (!DsoFile.IsScenario(path))
        {
            var file = DsoFile.Load(path, casePaths, overrides: overrides);
            return new FileSummary(
                FileKind.Dso, name, null, [GridSummary.Of(name, file.Feeder.Pcc.Number, file.Plan.Drawn(1, name), 1)],
                file.Warnings)
            {
                Profiles = file.Profiles,
            };
        }

        var scenario = ScenarioReader.Read(path, new Sources(casePaths, overrides), periods);
        var time = scenario.Time;
        return new FileSummary(
            FileKind.Scenario,
            scenario.Name,
            new TimeSummary(
                time.TimeOf(0).ToIso(), time.TimeOf(time.Periods).ToIso(), time.Zone.Id, time.StepHours, time.Periods),
            [GridSummary.Of("tso", scenario.Tso, time.Periods),
                .. scenario.Dsos.Select(dso => GridSummary.Of(dso, time.Periods))],
            scenario.Warnings)
        {
            Scheme = scenario.Scheme.Name,
            Profiles = scenario.Profiles,
        };
    }

    private static bool IsCase(string path) => Path.GetExtension(path).ToUpperInvariant() switch
    {
        ".YAML" or ".YML" => false,
        _ when CaseFile.IsCase(path) => true,
        ".CSV" or ".TSV" or ".XLSX" => throw new InputException(
            path, 0, "A profile cannot be checked alone.", "Check the scenario or DSO file that names it."),
        _ => false,
    };
}
