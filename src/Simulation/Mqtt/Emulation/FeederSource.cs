using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Mqtt.Emulation;

/// <summary>
/// Where an emulator finds its feeder: the DSO's own file, which is all that a DSO has, or a whole scenario. A DSO's file has
/// no times, so its profiles are resolved only once a run has announced them.
/// </summary>
/// <param name="File">The DSO's file or the scenario.</param>
/// <param name="CasePaths">Further folders to look in.</param>
/// <param name="Dso">The DSO's name in the run.</param>
/// <param name="Scenario">The scenario's name, if the file is one.</param>
internal sealed record FeederSource(string File, IReadOnlyList<string> CasePaths, string Dso, string? Scenario)
{
    private IReadOnlyList<Override>? Changes { get; init; }

    /// <summary>Checks the files now, so that a mistake shows before a run waits for us.</summary>
    /// <param name="file">The DSO's file or the scenario.</param>
    /// <param name="casePaths">Further folders to look in.</param>
    /// <param name="dso">Null for the name of a DSO's file, or the only DSO of a scenario.</param>
    /// <param name="changes">Keys of the file to replace.</param>
    public static FeederSource Open(
        string file, IReadOnlyList<string> casePaths, string? dso, IReadOnlyList<Override>? changes = null)
    {
        if (!DsoFile.IsScenario(file))
        {
            Rehearse(file, DsoFile.Load(file, casePaths, overrides: changes).Plan);
            return new FeederSource(file, casePaths, dso ?? Path.GetFileNameWithoutExtension(file), null) { Changes = changes };
        }

        var scenario = ScenarioReader.Read(file, new Sources(casePaths, changes), periods: null);
        var entry = scenario.Pick(file, dso);
        Rehearse(file, entry.Plan);
        return new FeederSource(file, casePaths, entry.Name, scenario.Name) { Changes = changes };
    }

    public EmulatedFeeder Load(Timeline time) => new(File, Plan(time, forRun: false), time.StepHours);

    /// <summary>The DSO's inputs for a run's times.</summary>
    public DsoPlan Plan(Timeline time, bool forRun)
    {
        if (Scenario is null)
        {
            return DsoFile.Load(File, CasePaths, time, Changes, forRun).Plan;
        }

        var scenario = ScenarioReader.Read(File, new Sources(CasePaths, Changes), time.Periods);
        return (scenario.Time.Start, scenario.Time.Step) == (time.Start, time.Step)
            ? scenario.Pick(File, Dso).Plan
            : throw new InputException(
                File, 0, "The run has another start or step than this scenario.", "Give the run's own scenario.");
    }

    /// <summary>
    /// The first power flow of a process takes far longer than the others, so it is not left to the first period.
    /// </summary>
    private static void Rehearse(string file, DsoPlan plan) =>
        new EmulatedFeeder(file, plan with { Taps = [] }, stepHours: 1)
            .Measure(new UnitSetpoints(null, 0, 1, new Power[plan.Units.Count], null));
}
