using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.ReducedSpace;

/// <summary>
/// Sequential quadratic programming over a feeder's controls, with the voltages following from a power flow. Each solve
/// starts from the last one's point, working set and multipliers. One solver serves one thread.
/// </summary>
internal sealed class ReducedSolver
{
    private const int MaxSteps = 60;

    /// <summary>
    /// Steps that still gain less than <see cref="CloseGain"/> after this many are circling an optimum, and are shortened.
    /// </summary>
    private const int PatientSteps = 20;

    private const double CloseGain = 2e-3;

    /// <summary>The limits of a weak feeder can curve this many times as much as its losses.</summary>
    private const double UsualCurvature = 20;

    private readonly ReducedModel model;
    private readonly Controls controls;
    private readonly SweepFlow flow;
    private readonly LimitWatch watch;
    private readonly Linearization linearization;
    private readonly double[] before, step;
    private double violation, extraCurvature;
    private bool started;

    public ReducedSolver(ReducedModel model)
    {
        this.model = model;
        (controls, flow) = (new Controls(model.Space), new SweepFlow(model.Network));
        model.FixedP.CopyTo(flow.P, 0);
        model.FixedQ.CopyTo(flow.Q, 0);
        watch = new LimitWatch(model, flow);
        linearization = new Linearization(model, controls, flow, watch);
        (before, step) = (new double[model.Space.Width], new double[model.Space.Width]);
    }

    public Accuracy Accuracy { get; set; } = Accuracy.Sampling;

    /// <summary>The present state of the PCC.</summary>
    public PccPoint Point { get; private set; }

    /// <summary>Whether it stands at a point with a solved power flow.</summary>
    public bool IsStarted => started;

    /// <summary>By how much that state breaks its worst limit, in the scale of the controls.</summary>
    public double Violation => violation;

    /// <summary>The slope in x of the scaled objective's Lagrangian, per MW, Mvar and pu.</summary>
    public PccPoint Prices => linearization.Prices / linearization.Unit;

    /// <summary>The change of x that counts as 1.</summary>
    public PccPoint Unit => linearization.Unit;

    public Power[] Outputs() => model.Outputs(controls.U);

    public double RayLength(in Goal goal) => linearization.Length(goal);

    /// <inheritdoc cref="CornerJumps.From"/>
    public Power[][] Jumps() => CornerJumps.From(model, controls.U, linearization.Program.Lagrangian, linearization.Prices);

    /// <summary>
    /// The shadow prices of the optimum just found, by bus and branch end; null if its multipliers say nothing.
    /// </summary>
    /// <param name="costScale">The cost per hour that counted as 1.</param>
    public List<BindingLimit>? LimitPrices(double costScale)
    {
        List<BindingLimit> prices = [];
        for (var i = 0; i < watch.Count; i++)
        {
            if (linearization.MultiplierOf(i) is not { } multiplier)
            {
                return null;
            }

            if (multiplier > 0
                && model.Limits.Priced(watch.Items[i].Limit, costScale * multiplier, model.Network, flow) is { } limit)
            {
                prices.Add(limit);
            }
        }

        return prices;
    }

    /// <summary>Forgets all earlier solves and goes to a dispatch. False when its power flow has no solution.</summary>
    public bool Start(IReadOnlyList<Power> outputs, double voltagePu)
    {
        var pcc = model.Network.Buses[^1];
        Array.Clear(controls.U);
        model.SetOutputs(outputs, controls.U);
        controls.U[model.Space.V] = Math.Clamp(voltagePu, pcc.MinVoltagePu, pcc.MaxVoltagePu) / ControlSpace.VoltageScale;
        controls.Settle();
        watch.Clear();
        flow.Reset();
        (linearization.Multipliers, extraCurvature) = ((default, 1), 0);
        return started = Evaluate();
    }

    /// <summary>Goes to a dispatch near the present one, and keeps what it knows of the limits.</summary>
    public bool Shift(IReadOnlyList<Power> outputs)
    {
        model.SetOutputs(outputs, controls.U);
        controls.Settle();
        return started = Evaluate();
    }

    /// <summary>The present point to return to; null when there is none.</summary>
    public Foothold? Save() =>
        started ? new(Point, controls.Save(), flow.Save(), watch.Save(), linearization.Multipliers, extraCurvature) : null;

    /// <summary>Goes to a point that any solver of the same model saved.</summary>
    public void Restore(Foothold foothold)
    {
        controls.Restore(foothold.Controls);
        watch.Restore(foothold.Limits);
        flow.Restore(foothold.Voltages, Inject());
        (linearization.Multipliers, extraCurvature) = (foothold.Multipliers, foothold.ExtraCurvature);
        (Point, violation, started) = (foothold.Point, watch.Check(), true);
    }

    /// <param name="goal">The problem.</param>
    /// <param name="hopeful">Whether to go on when the linearised problem has no solution, rather than stop where it is.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SolveOutcome Solve(in Goal goal, bool hopeful = true)
    {
        if (!started)
        {
            return SolveOutcome.Stalled;
        }

        // A ray starts at its point nearest to the last solution.
        controls.U[model.Space.T] = goal.IsRay
            ? ((Point - goal.Target) / linearization.Unit).Dot((goal.Step / linearization.Unit).Unit())
            : 0;
        extraCurvature = Math.Min(extraCurvature / 2, UsualCurvature / 2);
        var (lastShortfall, circling) = (double.PositiveInfinity, false);
        for (var count = 0; count < MaxSteps; count++)
        {
            var (from, softness, curvature) = (Point, Math.Max(goal.Distance(Point), Accuracy.Violation), extraCurvature);
            flow.Linearize();
            watch.Select();
            linearization.Write(goal, Point, softness, extraCurvature);
            controls.U.CopyTo(before, 0);
            var exact = linearization.Program.Solve();
            linearization.Read(goal);
            var pulled = controls.ReturnToCircles();
            if (!Evaluate())
            {
                if (!(started = Retreat()))
                {
                    return SolveOutcome.Stalled;
                }

                continue;
            }

            var gain = Learn(Point - from, count) + pulled;
            var distance = goal.Distance(Point);
            var arrived = goal.IsProjection && distance <= Accuracy.Violation;

            // A Hessian that is too stiff makes any step short, and its gain small, without the point being optimal.
            var settled = exact
                && gain * linearization.Stiffening * (circling ? 1 : Math.Max(1, curvature / UsualCurvature)) <= Accuracy.Gain
                && (!goal.IsProjection || (softness <= 3 * distance && distance <= 3 * softness && gain <= distance / 100));
            if (Math.Max(violation, HeldMiss(goal)) <= Accuracy.Violation && (arrived || settled))
            {
                return SolveOutcome.Solved;
            }

            var shortfall = linearization.Shortfall;
            if (!hopeful && shortfall > Accuracy.Violation)
            {
                return SolveOutcome.Stalled;
            }

            if (exact && shortfall > Accuracy.Violation / 2 && Math.Abs(shortfall - lastShortfall) <= 0.02 * shortfall
                && gain <= 0.02 * shortfall)
            {
                return SolveOutcome.Infeasible;
            }

            (lastShortfall, circling) = (shortfall, circling || (count >= PatientSteps && gain < CloseGain));
            extraCurvature = circling ? Math.Max(2 * curvature + 1, extraCurvature) : extraCurvature;
        }

        return SolveOutcome.Stalled;
    }

    /// <summary>Hands the controls to the power flow, and returns the PCC's voltage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Inject()
    {
        var toPu = model.ScaleMva / model.BaseMva;
        foreach (var node in model.Nodes)
        {
            (flow.P[node], flow.Q[node]) = (model.FixedP[node], model.FixedQ[node]);
        }

        for (var a = 0; a < model.Nodes.Length; a++)
        {
            flow.P[model.Nodes[a]] += controls.U[2 * a] * toPu;
            flow.Q[model.Nodes[a]] += controls.U[2 * a + 1] * toPu;
        }

        return controls.U[model.Space.V] * ControlSpace.VoltageScale;
    }

    /// <summary>Runs the power flow at the controls and checks the limits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Evaluate()
    {
        var voltage = Inject();
        if (!flow.Solve(voltage, Accuracy.Violation * 1e-3))
        {
            return false;
        }

        var export = flow.Export * model.BaseMva;
        (Point, violation) = (new PccPoint(export.Real, export.Imaginary, voltage), watch.Check());
        return true;
    }

    /// <summary>After a step beyond the limit of voltage stability: halves it until the power flow solves again.</summary>
    private bool Retreat()
    {
        extraCurvature = 3 * extraCurvature + 1;
        for (var attempt = 0; attempt < 12; attempt++)
        {
            for (var i = 0; i < before.Length; i++)
            {
                controls.U[i] = (controls.U[i] + before[i]) / 2;
            }

            controls.Settle();
            flow.Reset();
            if (Evaluate())
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Corrects the model's curvature by what the step met, and returns a bound on what another step could gain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Learn(PccPoint change, int count)
    {
        for (var i = 0; i < step.Length; i++)
        {
            step[i] = controls.U[i] - before[i];
        }

        double met = linearization.Surprise(change, step), modelled = linearization.Bend(linearization.Program.Hessian, step);
        if (count > 0 && met > 1.3 * modelled)
        {
            var losses = linearization.Bend(model.ActiveLosses, step) + linearization.Bend(model.ReactiveLosses, step);
            extraCurvature += Math.Min((met - modelled) / (losses + 1e-300), 4 * extraCurvature + 2);
        }
        else if (met < 0.5 * modelled)
        {
            extraCurvature *= 0.4;
        }

        return modelled + Math.Abs(met);
    }

    private double HeldMiss(in Goal goal)
    {
        var worst = 0.0;
        for (var axis = 0; axis < 3; axis++)
        {
            worst = goal.Role(axis) == AxisRole.Held ? Math.Max(worst, Math.Abs(linearization.Miss(goal, Point, axis))) : worst;
        }

        return worst;
    }
}
