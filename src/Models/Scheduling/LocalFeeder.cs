using System.Numerics;
using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Scheduling;

/// <summary>
/// A feeder in one period near one dispatch, as a function of its units' outputs alone: the export with its losses to second
/// order, and tangents to the limits that could bind. Vectors run over p and q of each unit that can move, in MW and Mvar.
/// </summary>
internal sealed class LocalFeeder
{
    /// <summary>A limit is watched from this far before it binds, in the scale of <see cref="GridLimits"/>.</summary>
    private const double Near = 0.02;

    /// <summary>How many limits of each kind one power flow adds. Later passes add what is still missing.</summary>
    private const int MostAdded = 3;

    /// <summary>A branch's circle keeps an old tangent whose direction differs by more than this cosine.</summary>
    private const double Parallel = 0.995;

    private static readonly Block Tangent = new(null, "tangent", _ => "") { Penalty = double.PositiveInfinity };

    private readonly ReducedModel model;
    private readonly SweepFlow flow;
    private readonly Sensitivities sensitivities;
    private readonly int[] moving;
    private readonly double voltagePu;
    private readonly List<Cut> cuts = [];
    private double[] at, activeSlopes, reactiveSlopes;
    private double exportMw;

    public LocalFeeder(Feeder feeder, double voltagePu, IReadOnlyList<Power>? start)
    {
        (Feeder, model, this.voltagePu) = (feeder, new ReducedModel(feeder), voltagePu);
        sensitivities = new Sensitivities(model, flow = new SweepFlow(model.Network));
        var places = feeder.Units.Index().ToDictionary(unit => unit.Item.Name, unit => unit.Index);
        moving = Array.ConvertAll(model.Units, unit => places[unit.Name]);

        // Until a power flow says better, the feeder has no losses.
        at = Vector(unit => ControlSpace.Idle(unit.Capability));
        (activeSlopes, reactiveSlopes) = (Vector(_ => new Power(1, 0)), Vector(_ => new Power(0, 1)));
        foreach (var share in (ReadOnlySpan<double>)[0, 1])
        {
            if (Flow(Vector(unit => ControlSpace.Within(unit.Capability, share, 0.5))) is { } end)
            {
                Watch(end);
            }
        }

        _ = start is null ? MoveTo(at) : MoveTo(start);
    }

    public Feeder Feeder { get; }

    /// <summary>Takes the model at a dispatch, or as near to it as the power flow has a solution.</summary>
    /// <returns>How wrong the last model was there, as a share of the units' size.</returns>
    public double MoveTo(IReadOnlyList<Power> outputs) =>
        MoveTo([.. moving.SelectMany(k => new[] { outputs[k].PMw, outputs[k].QMvar })]);

    /// <summary>Adds −prices·(p, q) + pull·(p − the expected p)² to the objective, and the limits as soft rows.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="outputs">The feeder's units in it.</param>
    /// <param name="expected">What the TSO expects.</param>
    /// <param name="pullPerMw2">The pull.</param>
    /// <param name="leastPrice">The least weight of the losses' curvature, which also keeps a pass near the last.</param>
    /// <param name="excessPerMw">The penalty on passing a limit, by the output that would mend it.</param>
    public void AddTo(
        Problem problem, Output?[] outputs, Expectation expected, double pullPerMw2, double leastPrice, double excessPerMw)
    {
        if (moving.Length == 0)
        {
            return;
        }

        int[] variables = [.. moving.SelectMany(k => new[] { outputs[k]!.Value.P, outputs[k]!.Value.Q })];
        var (unit, n) = (outputs[moving[0]]!.Value.BaseMva, variables.Length);
        var offMw = exportMw - expected.PMw;
        var (activePrice, reactivePrice) = (expected.PricePerMwh - 2 * pullPerMw2 * offMw, expected.PricePerMvarh);
        var hessian = new double[n * n];
        for (var i = 0; i < n; i++)
        {
            problem.AddLinear(
                Problem.Objective, variables[i], -unit * (activePrice * activeSlopes[i] + reactivePrice * reactiveSlopes[i]));
            for (var j = 0; j < n; j++)
            {
                var losses = Math.Max(leastPrice, Math.Abs(activePrice)) * model.ActiveLosses[i * model.Space.Width + j]
                    + Math.Max(0, reactivePrice) * model.ReactiveLosses[i * model.Space.Width + j];
                hessian[i * n + j] = unit * unit * (losses / model.ScaleMva + 2 * pullPerMw2 * activeSlopes[i] * activeSlopes[j]);
            }
        }

        problem.Add(new QuadraticForm(variables, [.. at.Select(value => value / unit)], hessian));
        foreach (var cut in cuts)
        {
            var (row, excess) = (problem.AddRow(Tangent, 0, max: cut.MostMw / unit), problem.AddVariable(0, min: 0));
            problem.AddLinear(row, excess, -1);
            problem.AddLinear(Problem.Objective, excess, excessPerMw * unit);
            for (var i = 0; i < n; i++)
            {
                problem.AddLinear(row, variables[i], cut.Normal[i]);
            }
        }
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (x, y) => x * y).Sum();

    private double[] Vector(Func<Unit, Power> of) =>
        [.. model.Units.Select(of).SelectMany(power => new[] { power.PMw, power.QMvar })];

    private double MoveTo(double[] point)
    {
        var halvings = 0;
        for (; Flow(point) is null; point = [.. point.Zip(at, (far, near) => (far + near) / 2)])
        {
            if (++halvings > 4)
            {
                return 0;
            }
        }

        // What matters of a limit is by how much it is broken, or how much room is left where its tangent binds.
        var binding = cuts.Where(cut => Dot(cut.Normal, point) > cut.MostMw - 1e-4 * model.ScaleMva).Select(cut => cut.Limit)
            .ToHashSet();
        var errorMw = Watch(point).Select(cut => (cut.Limit, Excess: Dot(cut.Normal, point) - cut.MostMw))
            .Select(cut => binding.Contains(cut.Limit) ? Math.Abs(cut.Excess) : cut.Excess).DefaultIfEmpty().Max();

        var (step, slopes) =
            (point.Zip(at, (to, from) => to - from).ToArray(), Slopes(target => sensitivities.OfExport(Complex.One, target, 0)));
        var bendMw = step.Select((a, i) => a * step.Select((b, j) => b * model.ActiveLosses[i * model.Space.Width + j]).Sum())
            .Sum();
        var predictedMw = exportMw + Dot(activeSlopes, step) - bendMw / (2 * model.ScaleMva);
        (at, exportMw, activeSlopes) = (point, flow.Export.Real * model.BaseMva, slopes);
        reactiveSlopes = Slopes(target => sensitivities.OfExport(Complex.ImaginaryOne, target, 0));
        return halvings > 0 ? 1 : Math.Max(errorMw, Math.Abs(exportMw - predictedMw)) / model.ScaleMva;
    }

    /// <summary>The point, if its power flow has a solution.</summary>
    private double[]? Flow(double[] point)
    {
        model.FixedP.CopyTo(flow.P, 0);
        model.FixedQ.CopyTo(flow.Q, 0);
        foreach (var (a, node) in model.Nodes.Index())
        {
            flow.P[node] += point[2 * a] / model.BaseMva;
            flow.Q[node] += point[2 * a + 1] / model.BaseMva;
        }

        flow.Reset();
        if (!flow.Solve(voltagePu, 1e-8))
        {
            return null;
        }

        flow.Linearize();
        return point;
    }

    /// <summary>
    /// Renews the tangents at the present power flow, and adds some for the limits that are nearest to binding.
    /// </summary>
    private List<Cut> Watch(double[] point)
    {
        var limits = model.Limits;
        double[] values = [.. Enumerable.Range(0, limits.Count).Select(limit => limits.Value(limit, flow))];

        // Along a line of buses, only the voltage that is furthest out counts.
        var added = Enumerable.Range(0, limits.Count)
            .Where(limit => values[limit] > -Near && (limit >= 2 * limits.Nodes || limits.Neighbours[limit % limits.Nodes]
                .All(node => values[limit - limit % limits.Nodes + node] <= values[limit])))
            .GroupBy(limit => limit >= 2 * limits.Nodes ? 2 : limit / limits.Nodes)
            .SelectMany(kind => kind.OrderByDescending(limit => values[limit])
                .DistinctBy(limit => limits.IsThermal(limit) ? limit / 2 : -limit).Take(MostAdded));
        List<Cut> fresh = [];
        foreach (var limit in cuts.Select(cut => cut.Limit).Union(added).ToList())
        {
            var slopes = Slopes(target => sensitivities.OfLimit(limit, target, 0));
            if (Math.Sqrt(Dot(slopes, slopes)) is > 1e-6 and var length)
            {
                double[] normal = [.. slopes.Select(slope => slope / length)];
                cuts.RemoveAll(old => old.Limit == limit && (!limits.IsThermal(limit) || Dot(old.Normal, normal) > Parallel));
                fresh.Add(new Cut(limit, normal, Dot(normal, point) - values[limit] * model.ScaleMva / length));
            }
        }

        cuts.AddRange(fresh);
        return fresh;
    }

    private double[] Slopes(Action<double[]> request)
    {
        var target = new double[model.Space.Width];
        request(target);
        sensitivities.Flush();
        return target[..(2 * moving.Length)];
    }

    /// <summary>Normal·outputs ≤ MostMw, with a normal of length 1.</summary>
    private sealed record Cut(int Limit, double[] Normal, double MostMw);
}
