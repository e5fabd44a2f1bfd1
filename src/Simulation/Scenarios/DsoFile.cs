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

    public static DsoFile Load(string path, IReadOnlyList<string> casePaths) => throw new NotImplementedException();
}
