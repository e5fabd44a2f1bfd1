using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>
/// The box around each offer, what the offer said its setpoint would cost, and where the centralized optimum lies.
/// </summary>
internal sealed class OffersTable(string folder) : Table(
    folder,
    "offers.csv",
    "dso,min_p_mw,min_q_mvar,min_v_pu,max_p_mw,max_q_mvar,max_v_pu,offered_cost,cost,"
    + "centralized_p_mw,centralized_q_mvar,centralized_v_pu")
{
    private const int BoxNumbers = 6;

    protected override void Write(Round round)
    {
        foreach (var dso in round.Dsos)
        {
            if (dso.Offer is { } offer)
            {
                var row = Row().Text(dso.Name);
                for (var i = 0; i < BoxNumbers; i++)
                {
                    row.Number(offer.Frame[i]);
                }

                row.Number(dso.OfferedCost).Number(dso.Cost).Point(dso.CentralizedPoint).EndRow();
            }
        }
    }
}
