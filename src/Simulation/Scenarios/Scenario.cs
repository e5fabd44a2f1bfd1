using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Profiles;

namespace FlexSim.Simulation.Scenarios;

internal sealed record DsoEntry(string Name, int PccBus, DsoPlan Plan)
{
    /// <summary>Its link to the TSO; null for one that is instant and loses nothing.</summary>
    public LinkData? Link { get; init; }

    /// <summary>Whether the TSO assumes its last setpoint when no offer comes.</summary>
    public bool FallsBack { get; init; }

    /// <summary>Whether another program plays it. Its plan then holds only its silences.</summary>
    public bool IsExternal { get; init; }
}

/// <summary>A scenario with every file that it names read, checked and resolved.</summary>
public sealed record Scenario
{
    internal Scenario(string name, Timeline time, TsoPlan tso, IReadOnlyList<DsoEntry> dsos) =>
        (Name, Time, Tso, Dsos) = (name, time, tso, dsos);

    /// <summary>The scenario's name.</summary>
    public string Name { get; internal init; }

    /// <summary>The seed that every random choice derives from.</summary>
    public long Seed
    {
        get;
        init
        {
            // Forecast errors are inputs like any other, so they are drawn here and a run's log holds the forecasts themselves.
            (field, Tso) = (value, Tso.Drawn(value, Streams.TsoName));
            Dsos = [.. Dsos.Select(dso => dso with { Plan = dso.Plan.Drawn(value, dso.Name) })];
        }
    } = 1;

    /// <summary>Whether the centralized benchmark, its audit and the baseline run.</summary>
    public bool Centralized { get; init; } = true;

    /// <summary>What the files hold that is not modelled.</summary>
    public IReadOnlyList<InputError> Warnings { get; internal init; } = [];

    /// <summary>How long the TSO waits for offers, in wall-clock time; null to wait for all.</summary>
    internal TimeSpan? OfferDeadline { get; init; }

    /// <summary>Null if the stores do not plan ahead.</summary>
    internal OutlookSettingsData? Outlook { get; init; }

    /// <summary>Whether the best schedule of the whole run is solved too.</summary>
    internal bool Foresight { get; init; }

    internal SchemeData Scheme { get; init; } = SchemeCatalog.Kinds[0].ToData();

    /// <summary>How each profile was read from its file.</summary>
    internal IReadOnlyList<ProfileAccount> Profiles { get; init; } = [];

    internal Timeline Time { get; init; }

    internal TsoPlan Tso { get; init; }

    internal IReadOnlyList<DsoEntry> Dsos { get; init; }

    /// <summary>Reads a scenario file.</summary>
    /// <param name="path">The YAML file.</param>
    /// <param name="casePaths">Further folders to look in for the files that it names.</param>
    /// <param name="periods">Replaces the scenario's number of periods.</param>
    /// <exception cref="InputException">A file is missing or wrong.</exception>
    public static Scenario Load(string path, IReadOnlyList<string>? casePaths = null, int? periods = null) =>
        ScenarioReader.Read(path, new Sources(casePaths ?? []), periods);

    /// <summary>The DSO that <c>--dso</c> names, or without that the only one. It must be one whose grid is here.</summary>
    internal DsoEntry Pick(string file, string? dso) => Find(file, dso) is var entry && entry.IsExternal
        ? throw new InputException(
            file, 0, $"'{entry.Name}' is external, so the scenario does not hold its grid.", "Give that DSO's own file.")
        : entry;

    private DsoEntry Find(string file, string? dso) =>
        Dsos.FirstOrDefault(entry => dso is null ? Dsos.Count == 1 : entry.Name == dso)
        ?? throw new InputException(
            file,
            0,
            dso is null ? "The scenario has several DSOs." : $"The scenario has no DSO '{dso}'.",
            $"Name one with --dso: {string.Join(", ", Dsos.Take(20).Select(entry => entry.Name))}.");
}
