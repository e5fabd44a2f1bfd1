using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>A row for every DSO in every period; one that got no setpoint has no numbers.</summary>
internal sealed class SetpointsTable(string folder) : Table(
    folder,
    "setpoints.csv",
    "dso,p_mw,q_mvar,v_pu,delivered_p_mw,delivered_q_mvar,status,price_per_mwh,price_per_mvarh,"
    + "measured_p_mw,measured_q_mvar,measured_v_pu,cause")
{
    protected override void Write(Round round)
    {
        foreach (var dso in round.Dsos)
        {
            Row().Text(dso.Name).Point(dso.Setpoint?.Point).Number(dso.Delivered?.PMw).Number(dso.Delivered?.QMvar)
                .Text(dso.Status).Number(dso.Setpoint?.PricePerMwh).Number(dso.Setpoint?.PricePerMvarh)
                .Point(dso.Measured).Text(dso.Failure?.Cause ?? dso.Deviation).EndRow();
        }
    }
}
