using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>The grid limits that bind, with their shadow prices.</summary>
internal sealed class LimitsTable(string folder, EventLog log)
    : Table(folder, "limits.csv", "operator,limit,element,name,value,bound,shadow_price")
{
    protected override void Write(Round round)
    {
        foreach (var limit in BoundLimit.Of(log, round))
        {
            Row().Text(limit.Operator).Text(limit.Limit).Whole(limit.Element).Text(limit.Name).Single(limit.Value)
                .Number(limit.Bound).Number(limit.ShadowPrice).EndRow();
        }
    }
}
