using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Profiles;

namespace FlexSim.Simulation.Scenarios;

/// <summary>A DSO's file read without a scenario.</summary>
/// <param name="Plan">Its inputs.</param>
/// <param name="Warnings">What the files hold that is not modelled.</param>
internal sealed record DsoFile(DsoPlan Plan, IReadOnlyList<InputError> Warnings)
{
    /// <summary>How each profile was read from its file.</summary>
    public IReadOnlyList<ProfileAccount> Profiles { get; init; } = [];

    public Feeder Feeder => Plan.FeederAt(0, Plan.InitialStates, stepHours: 1);

    /// <summary>Whether a YAML file is a scenario rather than one DSO's file.</summary>
    public static bool IsScenario(string path) =>
        new Sources([]).Yaml(path).Entries!.Select(entry => entry.Key.Text).ToList() is var keys
        && (keys.Contains("tso") || keys.Contains("dsos") || !keys.Intersect(Keys.Dso.Except(Keys.Scenario)).Any());

    /// <summary>
    /// Reads the file for some periods. Without them, each profile gives the hour from its <c>start</c> or first row.
    /// For a run, the offer method and the stores' last need are those that the DSO would have in a scenario.
    /// </summary>
    public static DsoFile Load(
        string path, IReadOnlyList<string> casePaths, Timeline? time = null, IReadOnlyList<Override>? overrides = null,
        bool forRun = false)
    {
        var sources = new Sources(casePaths, overrides);
        var root = sources.Yaml(path);
        if (root["dsos"] is { } dsos)
        {
            throw new InputException([dsos.Error("This is a scenario, not a DSO's file.", "Give the file of one of its DSOs.")]);
        }

        var reader = new DsoReader(sources, Horizon.Of(time ?? Timeline.Default)) { InRun = forRun };
        var plan = reader.ReadAlone(root);
        sources.Problems.ThrowIfAny();
        return new DsoFile(plan!, sources.Problems.Warnings) { Profiles = sources.Profiles };
    }
}
