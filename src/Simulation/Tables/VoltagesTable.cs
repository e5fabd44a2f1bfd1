using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>The voltage at every bus in service: the TSO's from its clearing, a DSO's from its own power flow.</summary>
internal sealed class VoltagesTable(string folder, EventLog log) : Table(folder, "voltages.csv", "operator,bus,v_pu,bus_name")
{
    protected override void Write(Round round)
    {
        if (round.Cleared is { } cleared)
        {
            List(Streams.TsoName, log.Tso!.Plan.Network.Grid, bus => (float)cleared.VoltagePu[bus]);
        }

        foreach (var dso in round.Dsos)
        {
            if (dso.Dispatched?.State is { } state)
            {
                List(dso.Name, log.Dso(dso.Name)!.Plan.Network.Grid, bus => state.VoltagePu[bus]);
            }
        }
    }

    private void List(string owner, GridData grid, Func<int, float> voltagePu)
    {
        var name = CsvTable.Encode(owner);
        for (var bus = 0; bus < grid.Buses.Count; bus++)
        {
            if (voltagePu(bus) is not 0 and var voltage)
            {
                Row().Cells(name).Whole(grid.Buses[bus].Number).Single(voltage).Text(grid.Buses[bus].Name).EndRow();
            }
        }
    }
}
