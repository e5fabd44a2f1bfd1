using System.Runtime.CompilerServices;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Journal;
using Google.Protobuf.Collections;

namespace FlexSim.Simulation.ReadModel;

/// <summary>
/// What plant could have given in a period and did not, by generator or unit; null for one that cannot be curtailed. It follows
/// from the recorded plans, so logs of every format have it.
/// </summary>
internal static class Curtailment
{
    /// <summary>Less than this is the solvers' rounding.</summary>
    private const double LeastMw = 1e-6;

    private static readonly ConditionalWeakTable<DsoPlanData, DsoPlan> DsoPlans = [];
    private static readonly ConditionalWeakTable<TsoPlanData, TsoPlan> TsoPlans = [];

    /// <summary>Empty if the TSO did not clear.</summary>
    public static double?[] OfTso(EventLog log, Round round) => round.Cleared is { } cleared
        ? Less(TsoPlans.GetValue(log.Tso!.Plan, plan => plan.ToModel()).AvailableMw(round.Period), cleared.PMw)
        : [];

    /// <summary>Empty if the DSO did not dispatch.</summary>
    public static double?[] Of(EventLog log, Round round, DsoRound dso) => dso.Dispatched is { PMw.Count: > 0 } done
        ? Less(
            DsoPlans.GetValue(log.Dso(dso.Name)!.Plan, plan => plan.ToModel()).AvailableMw(round.Period, round.StepHours),
            done.PMw)
        : [];

    public static double TotalMwh(EventLog log, Round round) =>
        round.StepHours * ((OfTso(log, round).Sum() ?? 0) + round.Dsos.Sum(dso => Of(log, round, dso).Sum() ?? 0));

    private static double?[] Less(double?[] availableMw, RepeatedField<double> pMw)
    {
        for (var k = 0; k < availableMw.Length; k++)
        {
            // A unit that draws power, as an inverter may, loses no more than all that is available.
            var lostMw = availableMw[k] - Math.Max(0, pMw[k]);
            availableMw[k] = lostMw < LeastMw ? 0 : lostMw;
        }

        return availableMw;
    }
}
