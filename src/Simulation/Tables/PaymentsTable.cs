using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>What the TSO pays each DSO for the power delivered, at the nodal price of its PCC.</summary>
internal sealed class PaymentsTable(string folder) : Table(
    folder, "payments.csv", "dso,p_mw,q_mvar,price_per_mwh,price_per_mvarh,active_payment,reactive_payment,payment,cost")
{
    protected override void Write(Round round)
    {
        foreach (var dso in round.Dsos)
        {
            if (dso is { Delivered: { } delivered, Setpoint: { } setpoint })
            {
                Row().Text(dso.Name).Number(delivered.PMw).Number(delivered.QMvar)
                    .Number(setpoint.PricePerMwh).Number(setpoint.PricePerMvarh)
                    .Number(dso.ActivePayment).Number(dso.ReactivePayment).Number(dso.Payment).Number(dso.Cost).EndRow();
            }
        }
    }
}
