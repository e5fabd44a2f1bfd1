using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;

namespace FlexSim.Simulation.Scenarios;

/// <summary>A DSO's file read without a scenario.</summary>
/// <param name="Plan">Its inputs for one period of one hour.</param>
/// <param name="Warnings">What the files hold that is not modelled.</param>
internal sealed record DsoFile(DsoPlan Plan, IReadOnlyList<InputError> Warnings)
{
    public Feeder Feeder => Plan.FeederAt(0, Plan.InitialStates, stepHours: 1);

    /// <summary>Reads the file. Each profile gives the hour from its <c>start</c>, or else its first hour.</summary>
    public static DsoFile Load(string path, IReadOnlyList<string> casePaths)
    {
        var sources = new Sources(casePaths);
        var root = sources.Yaml(path);
        if (root["dsos"] is { } dsos)
        {
            throw new InputException([dsos.Error("This is a scenario, not a DSO's file.", "Give the file of one of its DSOs.")]);
        }

        var reader = new DsoReader(sources, new Horizon(Timeline.Default, HasStart: false));
        var plan = reader.ReadAlone(root);
        sources.Problems.ThrowIfAny();
        return new DsoFile(plan!, sources.Problems.Warnings);
    }
}
