using System.Numerics;
using FlexSim.Models.Grids;

namespace FlexSim.Models.PowerFlow;

/// <summary>
/// Shares a bus's free power among its generators as MATPOWER does: the first takes the active balance, and all stand at the same
/// fraction of their reactive ranges.
/// </summary>
internal static class GeneratorShares
{
    public static Power[] Of(Grid grid, PowerFlowEquations equations, Complex[] imbalancePu)
    {
        var outputs = new Power[grid.Generators.Count];
        foreach (var atBus in equations.Generators.Where(atBus => grid.Buses[atBus.Key].InService))
        {
            var (role, missing) = (equations.Roles[atBus.Key], imbalancePu[atBus.Key] * grid.BaseMva);
            Generator[] generators = [.. atBus.Select(g => grid.Generators[g])];
            var reactive = role == BusType.Load
                ? Array.ConvertAll(generators, generator => generator.QMvar)
                : Reactive(generators, generators.Sum(generator => generator.QMvar) + missing.Imaginary);
            foreach (var (k, g) in atBus.Index())
            {
                outputs[g] = new Power(generators[k].PMw + (k == 0 && role == BusType.Reference ? missing.Real : 0), reactive[k]);
            }
        }

        return outputs;
    }

    private static double[] Reactive(Generator[] generators, double totalMvar)
    {
        if (generators.Length == 1)
        {
            return [totalMvar];
        }

        // An infinite limit stands in as one that is large enough never to bind.
        var large = Math.Abs(totalMvar) + generators.SelectMany(g => new[] { g.MinQMvar, g.MaxQMvar }).Where(double.IsFinite)
            .Sum(Math.Abs);
        var ranges = Array.ConvertAll(generators, g => (Min: Math.Max(g.MinQMvar, -large), Max: Math.Min(g.MaxQMvar, large)));
        double above = totalMvar - ranges.Sum(range => range.Min), width = ranges.Sum(range => range.Max - range.Min);
        return Array.ConvertAll(
            ranges, range => range.Min + above * (width > 1e-12 ? (range.Max - range.Min) / width : 1.0 / ranges.Length));
    }
}
