using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Results;

namespace FlexSim.Simulation.Tables;

internal sealed class DispatchTable(string folder, EventLog log)
    : Table(
        folder,
        "dispatch.csv",
        "operator,unit,bus,p_mw,q_mvar,cost,stored_mwh,bus_name,curtailed_mw,planned_mwh,value_per_mwh,unmet_mwh")
{
    private readonly NameColumns names = new(log);

    protected override void Write(Round round)
    {
        foreach (var unit in UnitDispatch.Of(log, round))
        {
            Row().Text(unit.Operator).Text(unit.Unit).Whole(unit.Bus).Number(unit.PMw).Number(unit.QMvar).Number(unit.Cost)
                .Number(unit.StoredMwh).Text(names.Bus(unit.Operator, unit.Bus)).Number(unit.CurtailedMw)
                .Number(unit.PlannedMwh).Number(unit.ValuePerMwh).Number(unit.UnmetMwh).EndRow();
        }
    }
}
