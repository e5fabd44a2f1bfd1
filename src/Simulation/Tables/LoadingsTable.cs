using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using Google.Protobuf.Collections;

namespace FlexSim.Simulation.Tables;

/// <summary>The apparent power at the more heavily loaded end of every branch that its case has in service.</summary>
internal sealed class LoadingsTable(string folder, EventLog log)
    : Table(folder, "loadings.csv", "operator,branch,from_bus,to_bus,flow_mva,loading_percent,branch_name")
{
    private readonly Dictionary<string, byte[][]> labels = [];

    protected override void Write(Round round)
    {
        if (round.Cleared is { } cleared)
        {
            List(Streams.TsoName, log.Tso!.Plan.Network.Grid, cleared.FlowMva);
        }

        foreach (var dso in round.Dsos)
        {
            if (dso.Dispatched?.State is { } state)
            {
                List(dso.Name, log.Dso(dso.Name)!.Plan.Network.Grid, state.FlowMva);
            }
        }
    }

    private void List(string owner, GridData grid, RepeatedField<float> flowMva)
    {
        if (!labels.TryGetValue(owner, out var label))
        {
            label = [.. grid.Branches.Select((branch, k) => CsvTable.Encode(owner, k + 1, branch.FromBus, branch.ToBus))];
            labels[owner] = label;
        }

        for (var k = 0; k < label.Length; k++)
        {
            if (grid.Branches[k] is { OutOfService: false } branch)
            {
                var percent = branch.HasRatingMva ? (float)(100.0 * flowMva[k] / branch.RatingMva) : float.NaN;
                Row().Cells(label[k]).Single(flowMva[k]).Single(percent).Text(branch.Name).EndRow();
            }
        }
    }
}
