using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>Where each tap changer stood. Without a dispatch it stays where it was.</summary>
internal sealed class TapsTable(string folder, EventLog log)
    : Table(folder, "taps.csv", "operator,name,branch,position,branch_name")
{
    protected override void Write(Round round)
    {
        foreach (var dso in round.Dsos.Where(dso => dso.TapPositions.Count > 0))
        {
            var plan = log.Dso(dso.Name)!.Plan;
            foreach (var (tap, position) in plan.Taps.Zip(dso.TapPositions))
            {
                Row().Text(dso.Name).Text(tap.Name).Whole(tap.Branch + 1).Whole(position)
                    .Text(plan.Network.Grid.Branches[tap.Branch].Name).EndRow();
            }
        }
    }
}
