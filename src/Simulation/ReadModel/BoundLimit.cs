using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.ReadModel;

/// <summary>A grid limit that binds in a period: a row of <c>limits.csv</c>.</summary>
/// <param name="Operator">The DSO that owns it, or <c>tso</c>.</param>
/// <param name="Limit">Its kind, in the table's word.</param>
/// <param name="Element">The bus's number, or the branch's row from 1.</param>
/// <param name="Name">What the grid's file calls that.</param>
/// <param name="Value">The dispatch's flow in MVA or voltage in pu.</param>
/// <param name="Bound">The limit on that.</param>
/// <param name="ShadowPrice">What one more MVA or pu would save per hour; NaN if that is not known.</param>
internal sealed record BoundLimit(
    string Operator, string Limit, int Element, string Name, float Value, double Bound, double ShadowPrice)
{
    public const string Branch = "branch", UpperVoltage = "upper_voltage", LowerVoltage = "lower_voltage";

    /// <summary>The TSO's, then each DSO's.</summary>
    public static List<BoundLimit> Of(EventLog log, Round round)
    {
        List<BoundLimit> rows = [];
        if (round.Cleared is { Limits: { } limits } cleared)
        {
            Add(Streams.TsoName, log.Tso!.Plan.Network.Grid, limits, bus => (float)cleared.VoltagePu[bus], cleared.FlowMva);
        }

        foreach (var dso in round.Dsos)
        {
            if (dso.Dispatched is { Limits.Binding.Count: > 0, State: { } state } done)
            {
                Add(dso.Name, log.Dso(dso.Name)!.Plan.Network.Grid, done.Limits, bus => state.VoltagePu[bus], state.FlowMva);
            }
        }

        return rows;

        void Add(string owner, GridData grid, LimitsData own, Func<int, float> voltagePu, IReadOnlyList<float> flowMva)
        {
            foreach (var limit in own.Binding)
            {
                var (k, price) = (limit.Position, limit.ShadowPrice);
                if ((LimitKind)limit.Kind == LimitKind.Branch)
                {
                    rows.Add(new(owner, Branch, k + 1, grid.Branches[k].Name, flowMva[k], grid.Branches[k].RatingMva, price));
                    continue;
                }

                var bus = grid.Buses[k].ToModel();
                rows.Add((LimitKind)limit.Kind == LimitKind.UpperVoltage
                    ? new(owner, UpperVoltage, bus.Number, bus.Name, voltagePu(k), bus.MaxVoltagePu, price)
                    : new(owner, LowerVoltage, bus.Number, bus.Name, voltagePu(k), bus.MinVoltagePu, price));
            }
        }
    }
}
