using FlexSim.Models.Grids;
using Google.Protobuf.Collections;

namespace FlexSim.Actors.Protocol;

/// <summary>
/// Outputs with their costs, to and from the packed columns in which the log stores them. No other code joins those columns.
/// </summary>
internal static class OutputMapping
{
    /// <summary>By unit, in the plan's order; empty when no unit was dispatched.</summary>
    public static CostedOutput[] Outputs(this Dispatched done) => Join(done.PMw, done.QMvar, done.CostPerHour);

    /// <summary>By generator, in the grid's order.</summary>
    public static CostedOutput[] Outputs(this Cleared cleared) => Join(cleared.PMw, cleared.QMvar, cleared.CostPerHour);

    public static void Add(this Dispatched done, IEnumerable<CostedOutput> outputs) =>
        Split(outputs, done.PMw, done.QMvar, done.CostPerHour);

    public static void Add(this Cleared cleared, IEnumerable<CostedOutput> outputs) =>
        Split(outputs, cleared.PMw, cleared.QMvar, cleared.CostPerHour);

    public static Power[] Powers(this IEnumerable<CostedOutput> outputs) => [.. outputs.Select(output => output.Power)];

    private static CostedOutput[] Join(RepeatedField<double> pMw, RepeatedField<double> qMvar, RepeatedField<double> costs)
    {
        var outputs = new CostedOutput[pMw.Count];
        for (var k = 0; k < outputs.Length; k++)
        {
            outputs[k] = new CostedOutput(new Power(pMw[k], qMvar[k]), costs[k]);
        }

        return outputs;
    }

    private static void Split(
        IEnumerable<CostedOutput> outputs, RepeatedField<double> pMw, RepeatedField<double> qMvar, RepeatedField<double> costs)
    {
        foreach (var (power, costPerHour) in outputs)
        {
            pMw.Add(power.PMw);
            qMvar.Add(power.QMvar);
            costs.Add(costPerHour);
        }
    }
}
