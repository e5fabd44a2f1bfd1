using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Results;

namespace FlexSim.Simulation.Variants;

internal static class Curtailment
{
    /// <summary>
    /// The energy that the DSOs' units with an availability and no store could have given and did not. Null if none dispatched.
    /// </summary>
    public static double? Mwh(EventLog log)
    {
        var plans = log.Dsos.ToDictionary(name => name, name => log.Dso(name)?.Plan.ToModel());
        double? mwh = null;
        foreach (var round in Rounds.Read(log))
        {
            foreach (var dso in round.Dsos)
            {
                if (plans[dso.Name] is { } plan && dso.Dispatched?.Outputs().ToList() is [_, ..] outputs)
                {
                    var units = plan.FeederAt(round.Period, plan.InitialStates, round.StepHours).Units;
                    mwh = (mwh ?? 0) + round.StepHours * outputs.Index()
                        .Where(output => plan.Units[output.Index] is { Availability: not null, Storage: null })
                        .Sum(output => Math.Max(0, units[output.Index].Capability.MaxPMw - output.Item.Power.PMw));
                }
            }
        }

        return mwh;
    }
}
