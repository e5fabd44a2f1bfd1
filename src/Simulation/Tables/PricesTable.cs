using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>The nodal prices at the transmission buses in service, as the setpoints were cleared and paid.</summary>
internal sealed class PricesTable(string folder, EventLog log)
    : Table(folder, "prices.csv", "bus,price_per_mwh,price_per_mvarh,bus_name")
{
    protected override void Write(Round round)
    {
        if (round.Clearing is not { } cleared)
        {
            return;
        }

        var buses = log.Tso!.Plan.Network.Grid.Buses;
        for (var i = 0; i < buses.Count; i++)
        {
            if (cleared.VoltagePu[i] != 0)
            {
                Row().Whole(buses[i].Number).Number(cleared.PricePerMwh[i]).Number(cleared.PricePerMvarh[i])
                    .Text(buses[i].Name).EndRow();
            }
        }
    }
}
