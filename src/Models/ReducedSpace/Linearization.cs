using System.Numerics;
using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.ReducedSpace;

/// <summary>Writes the quadratic program that stands for a goal near the present point, and reads its multipliers back.</summary>
internal sealed class Linearization
{
    /// <summary>
    /// Added to the Hessian's diagonal, so that it is definite. Against slopes of about 1 it hardly shortens a step.
    /// </summary>
    private const double LeastCurvature = 1e-4;

    /// <summary>Multipliers beyond this come from rows that cannot all hold, and say nothing about curvature.</summary>
    private const double SaneMultiplier = 1e3;

    private readonly ReducedModel model;
    private readonly ControlSpace space;
    private readonly Controls controls;
    private readonly LimitWatch watch;
    private readonly Sensitivities sensitivities;
    private readonly QpRows rows;
    private readonly CostTerms costs;
    private readonly double[] axes, bends;
    private readonly int[] axisRows = new int[3];
    private readonly int width;
    private int firstLimitRow;
    private double lastLargest;

    public Linearization(ReducedModel model, Controls controls, SweepFlow flow, LimitWatch watch)
    {
        (this.model, this.controls, this.watch, space, width) = (model, controls, watch, model.Space, model.Space.Width);
        sensitivities = new Sensitivities(model, flow);
        var lines = model.Units.Sum(unit => unit.ActiveCost.Lines.Count + unit.ReactiveCost.Lines.Count);
        rows = new QpRows(3 + watch.Items.Length + lines, width);
        Program = new ActiveSetQp(space, controls, rows);
        costs = new CostTerms(model, controls, Program, rows);
        (axes, bends) = (new double[3 * width], new double[watch.Items.Length * width]);
        axes[2 * width + space.V] = 1;
        Unit = new PccPoint(model.ScaleMva, model.ScaleMva, ControlSpace.VoltageScale);
    }

    public ActiveSetQp Program { get; }

    /// <summary>The change of x that counts as 1.</summary>
    public PccPoint Unit { get; }

    /// <summary>The Lagrangian's slope in x / <see cref="Unit"/>. It weights the Hessians of the losses.</summary>
    public PccPoint Prices { get; private set; }

    /// <summary>
    /// How many times too large the multipliers behind the last program's Hessian turned out to be; at least 1.
    /// </summary>
    public double Stiffening { get; private set; }

    /// <summary>What the last program hands on to the next: the prices, and its largest multiplier.</summary>
    public (PccPoint Prices, double Largest) Multipliers
    {
        get => (Prices, lastLargest);
        set => (Prices, lastLargest) = value;
    }

    /// <summary>By how much the last program had to miss its rows.</summary>
    public double Shortfall { get; private set; }

    /// <param name="goal">The problem.</param>
    /// <param name="x">The present state of the PCC.</param>
    /// <param name="distance">The softness of drawn axes. Near the distance left, it keeps their multipliers near 1.</param>
    /// <param name="extraCurvature">How many times the losses' Hessians to add for what the model leaves out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Write(in Goal goal, PccPoint x, double distance, double extraCurvature)
    {
        rows.Count = 0;
        for (var axis = 0; axis < 3; axis++)
        {
            var role = goal.Role(axis);
            axisRows[axis] = role == AxisRole.Free ? -1
                : rows.Add(
                    Miss(goal, x, axis), working: true, role == AxisRole.Held ? QpRows.Hard : goal.IsPriced ? 1 : distance);
        }

        firstLimitRow = rows.Equalities = rows.Count;
        sensitivities.OfExport(Complex.One, axes, 0);
        sensitivities.OfExport(Complex.ImaginaryOne, axes, width);
        for (var i = 0; i < watch.Count; i++)
        {
            ref var item = ref watch.Items[i];
            sensitivities.OfLimit(item.Limit, rows.Gradients, rows.Add(item.Value, working: item.Idle == 0) * width);
            if (Bends(item))
            {
                sensitivities.OfThermalBend(item.Limit, bends, i * width);
            }
        }

        sensitivities.Flush();
        WriteAxes(goal);
        WriteHessian(extraCurvature);
        if (goal.Cheapest)
        {
            costs.Write(goal.IsPriced ? goal.CostScale : model.CostScale);
        }
    }

    /// <summary>How far x is from where the goal wants it, in the scale of that axis's row.</summary>
    public double Miss(in Goal goal, PccPoint x, int axis) =>
        (x[axis] - goal.Target[axis] - Length(goal) * goal.Step[axis]) / RowScale(goal, axis);

    /// <summary>The t of a ray.</summary>
    public double Length(in Goal goal) => goal.IsRay ? controls.U[space.T] / (goal.Step / Unit).Length : 0;

    /// <summary>Takes over the multipliers and the working set of the solved program.</summary>
    public void Read(in Goal goal)
    {
        double largest = 1, hardest = 0;
        for (var row = 0; row < firstLimitRow + watch.Count; row++)
        {
            largest = Math.Max(largest, Math.Abs(rows.Multipliers[row]));
            hardest = rows.Softness[row] == QpRows.Hard ? Math.Max(hardest, Math.Abs(rows.Multipliers[row])) : hardest;
        }

        var trust = largest > SaneMultiplier ? 1 / largest : 1;
        (Shortfall, Stiffening, lastLargest) = (hardest * QpRows.Hard, Math.Max(1, lastLargest / largest), trust * largest);
        var prices = -1 * Pull(goal);
        for (var axis = 0; axis < 3; axis++)
        {
            prices += PccPoint.Axis(axis, axisRows[axis] < 0
                ? 0
                : rows.Multipliers[axisRows[axis]] * Unit[axis] / RowScale(goal, axis));
        }

        Prices = trust * prices;
        for (var i = 0; i < watch.Count; i++)
        {
            ref var item = ref watch.Items[i];
            item.Multiplier = trust * Math.Max(0, rows.Multipliers[firstLimitRow + i]);
            item.Idle = rows.Working[firstLimitRow + i] ? 0 : item.Idle + 1;
        }

        for (var pair = 0; pair < space.Units; pair++)
        {
            controls.CircleMultipliers[pair] *= trust;
        }
    }

    /// <summary>The last program's multiplier of a watched limit; null if it says nothing.</summary>
    public double? MultiplierOf(int watched) =>
        rows.Multipliers[firstLimitRow + watched] is <= SaneMultiplier and var multiplier ? Math.Max(0, multiplier) : null;

    /// <summary>What the Lagrangian gained over a step beyond its linear model: half its true curvature along the step.</summary>
    public double Surprise(PccPoint change, double[] step)
    {
        var surprise = 0.0;
        for (var axis = 0; axis < 2; axis++)
        {
            surprise += Prices[axis] * (change[axis] / Unit[axis] - Simd.Dot(ref axes[axis * width], ref step[0], width));
        }

        for (var i = 0; i < watch.Count; i++)
        {
            surprise += watch.Items[i].Multiplier * (watch.Items[i].Value - rows.Values[firstLimitRow + i]);
        }

        return surprise;
    }

    /// <summary>½·stepᵀ·H·step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Bend(double[] hessian, double[] step)
    {
        var sum = 0.0;
        for (var i = 0; i < 2 * space.Pairs; i++)
        {
            sum += step[i] == 0 ? 0 : step[i] * Simd.Dot(ref hessian[i * width], ref step[0], width);
        }

        return sum / 2;
    }

    private bool Bends(in WatchedLimit item) => item.Multiplier > 0 && model.Limits.IsThermal(item.Limit);

    private double RowScale(in Goal goal, int axis) => goal.Role(axis) == AxisRole.Drawn ? goal.Scale[axis] : Unit[axis];

    private PccPoint Pull(in Goal goal) => goal.Weights == default ? default
        : goal.IsPriced ? 1 / goal.CostScale * goal.Weights * Unit
        : (goal.Weights * Unit).Unit();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteAxes(in Goal goal)
    {
        var gradient = Program.Gradient;
        Array.Clear(gradient);
        PccPoint pull = Pull(goal), along = goal.IsRay ? (goal.Step / Unit).Unit() : default;
        for (var axis = 0; axis < 3; axis++)
        {
            Simd.AddScaled(ref gradient[0], -pull[axis], ref axes[axis * width], width);
            if (axisRows[axis] >= 0)
            {
                var row = rows.Gradient(axisRows[axis]);
                row.Clear();
                Simd.AddScaled(ref row[0], Unit[axis] / RowScale(goal, axis), ref axes[axis * width], width);
                row[space.T] = -along[axis];
            }
        }

        gradient[space.T] = goal.IsRay ? -1 : 0;
    }

    /// <summary>p and q fall with the losses, so their Hessians are the losses' negated. Only convex parts are kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteHessian(double extraCurvature)
    {
        var hessian = Program.Hessian;
        Array.Clear(hessian);
        Simd.AddScaled(ref hessian[0], Math.Max(0, -Prices.P) + extraCurvature, ref model.ActiveLosses[0], hessian.Length);
        Simd.AddScaled(ref hessian[0], Math.Max(0, -Prices.Q) + extraCurvature, ref model.ReactiveLosses[0], hessian.Length);
        for (var i = 0; i < 2 * space.Pairs; i++)
        {
            hessian[i * width + i] += LeastCurvature * (1 + 10 * extraCurvature)
                + Math.Max(0, controls.CircleMultipliers[i / 2]) / space.Radius[i / 2];
        }

        for (var k = 0; k < watch.Count; k++)
        {
            for (var i = 0; Bends(watch.Items[k]) && i <= space.V; i++)
            {
                Simd.AddScaled(
                    ref hessian[i * width], watch.Items[k].Multiplier * bends[k * width + i], ref bends[k * width], width);
            }
        }
    }
}
