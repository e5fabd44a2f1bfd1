using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Optimization.Ipopt;

namespace FlexSim.Models.Sampling;

/// <summary>
/// A feeder's OPFs in the full space of voltages and outputs, each by IPOPT from a flat start: the fast sampler's reference
/// and its fallback. Each kind of problem is built once. Calls from several threads take turns.
/// </summary>
internal sealed class IpoptRegionSolver(Feeder feeder, CancellationToken cancellation) : IRegionSolver
{
    /// <summary>
    /// How far p and q may miss a value that they are held at, where the units cannot steer both. As equations they would
    /// outnumber the free variables.
    /// </summary>
    private const double PlayMva = 5e-7;

    /// <summary>Many held points are out of reach, and IPOPT proves that ten times sooner when it is told to expect it.</summary>
    private static readonly IpoptOptions Doubtful = IpoptOptions.Careful.With(("expect_infeasible_problem", "yes"));

    private readonly Lazy<Model> goals = new(() => new Model(feeder));
    private readonly Lazy<Model> rays = new(() => new Model(feeder));
    private readonly Lazy<Model> costs = new(() => new Model(feeder));
    private readonly Lazy<Model> markets = new(() => new Model(feeder));

    public RegionSample? Extreme(PccPoint weights)
    {
        using var turn = IpoptLock.Enter(cancellation);
        var model = goals.Value;
        var slopes = weights * model.Units;
        model.Release();
        model.SetGoal(-1 / (slopes.Length > 0 ? slopes.Length : 1) * slopes, curvatures: default, origin: default);
        return Solve(model, IpoptOptions.Careful, (x, _) => (weights.Dot(x), weights));
    }

    public RegionSample? Ray(PccPoint origin, PccPoint step)
    {
        using var turn = IpoptLock.Enter(cancellation);
        var model = rays.Value;

        // The variable is t·length, of order 1 however long the step is; a tenth of a pu of voltage counts as 1.
        var length = (step / model.Units with { V = 0.1 }).Length;
        var (distance, rows) = model.SetRay(origin, 1 / length * step);
        return Solve(model, IpoptOptions.Careful, (_, solution) =>
        {
            var pull = new PccPoint(solution.Multipliers[rows[0]], solution.Multipliers[rows[1]], solution.Multipliers[rows[2]]);
            return (solution[distance] / length, -1 / length * pull / model.Units);
        });
    }

    public RegionSample? Nearest(PccPoint target, PccPoint scale)
    {
        using var turn = IpoptLock.Enter(cancellation);
        var model = goals.Value;
        model.Release();
        PccPoint inverse = default;
        for (var axis = 0; axis < 3; axis++)
        {
            inverse = inverse.With(axis, scale[axis] == 0 ? 0 : 1 / scale[axis]);
            if (scale[axis] == 0 && !model.Hold(axis, target[axis]))
            {
                return null;
            }
        }

        model.SetGoal(slopes: default, inverse * inverse * model.Units * model.Units, target / model.Units);
        return Solve(model, IpoptOptions.Careful, (x, _) => (((x - target) * inverse).Length, (target - x) * inverse * inverse));
    }

    public RegionSample? Cheapest(PccPoint x)
    {
        using var turn = IpoptLock.Enter(cancellation);
        var model = costs.Value;
        model.Price();
        return !Enumerable.Range(0, 3).All(axis => model.Hold(axis, x[axis])) ? null : Solve(model, Doubtful, (_, solution) =>
        {
            var slopes = solution.Sensitivities();
            var gradient = new PccPoint(slopes[model.Axes[0]], slopes[model.Axes[1]], slopes[model.Axes[2]]) / model.Units;
            return (feeder.CostPerHour(model.Feeder.Units.At(solution)), gradient);
        });
    }

    public RegionSample? Priced(PccPoint prices, PccPoint target, PccPoint penalty)
    {
        using var turn = IpoptLock.Enter(cancellation);
        var model = markets.Value;
        model.Price();
        model.Release();
        for (var axis = 0; axis < 3; axis++)
        {
            if (double.IsInfinity(penalty[axis]) && !model.Hold(axis, target[axis]))
            {
                return null;
            }

            penalty = double.IsInfinity(penalty[axis]) ? penalty.With(axis, 0) : penalty;
        }

        model.SetGoal(-1 * prices * model.Units, 0.5 * penalty * model.Units * model.Units, target / model.Units);
        return Solve(model, IpoptOptions.Careful, (x, solution) =>
        {
            var slopes = solution.Sensitivities();
            var held = new PccPoint(slopes[model.Axes[0]], slopes[model.Axes[1]], slopes[model.Axes[2]]) / model.Units;
            return (feeder.CostPerHour(model.Feeder.Units.At(solution)), held + prices + penalty * (target - x));
        });
    }

    private RegionSample? Solve(
        Model model, IpoptOptions options, Func<PccPoint, Solution, (double Value, PccPoint Gradient)> read)
    {
        var solution = IpoptSolver.Solve(model.Problem, options, cancellation);
        if (solution.Status is SolveStatus.IterationLimit or SolveStatus.NumericalFailure)
        {
            solution = IpoptSolver.Solve(model.Problem, IpoptOptions.Adaptive, cancellation);
        }

        if (solution.Status != SolveStatus.Optimal)
        {
            return null;
        }

        var point = model.Feeder.PointAt(solution);
        var (value, gradient) = read(point, solution);
        return new RegionSample(point, value, gradient, model.Feeder.Units.At(solution));
    }

    /// <summary>The feeder's AC-OPF with one kind of objective, which its first use adds and later uses only set anew.</summary>
    private sealed class Model
    {
        private readonly Variable[] free;
        private readonly PccPoint play;
        private (int[] Slopes, Squares Squares)? goal;
        private (int Distance, int[] Rows, int[] Steps)? ray;
        private bool priced;

        public Model(Feeder feeder)
        {
            Feeder = new FeederModel(Problem, feeder, dso: null);
            Axes = [Feeder.Export.P, Feeder.Export.Q, Feeder.Pcc.Magnitude];
            Units = new PccPoint(Feeder.Export.BaseMva, Feeder.Export.BaseMva, 1);
            free = [.. Axes.Select(variable => Problem.Variables[variable])];
            var steers = feeder.Units.Select(unit => unit.Capability).Any(set =>
                set.MaxPMw - set.MinPMw > 100 * PlayMva
                && set.ReactiveRange((set.MinPMw + set.MaxPMw) / 2) is var (min, max) && max - min > 100 * PlayMva);
            play = new PccPoint(steers ? 0 : PlayMva, steers ? 0 : PlayMva, 0) / Units;
            Release();
        }

        public Problem Problem { get; } = new();

        public FeederModel Feeder { get; }

        /// <summary>The variables of p, q and v.</summary>
        public int[] Axes { get; }

        /// <summary>What 1 of each of those stands for.</summary>
        public PccPoint Units { get; }

        public void Release()
        {
            Feeder.Network.StartLevel(free[2].Start);
            for (var axis = 0; axis < 3; axis++)
            {
                Problem.Variables[Axes[axis]] = free[axis];
            }
        }

        /// <summary>Holds an axis at a value, unless that is outside the PCC's voltage limits.</summary>
        public bool Hold(int axis, double value)
        {
            var held = value / Units[axis];
            Problem.Variables[Axes[axis]] = new Variable(held, held - play[axis], held + play[axis]);
            if (axis == 2)
            {
                Feeder.Network.StartLevel(held);
            }

            return held >= free[axis].Min - 1e-8 && held <= free[axis].Max + 1e-8;
        }

        public void Price()
        {
            if (!priced)
            {
                Feeder.AddUnitCosts();
                priced = true;
            }
        }

        /// <summary>Minimises Σ slope·x + curvature·(x − origin)² over the three variables.</summary>
        public void SetGoal(PccPoint slopes, PccPoint curvatures, PccPoint origin)
        {
            if (goal is null)
            {
                goal = ([.. Axes.Select(variable => Problem.AddLinear(Problem.Objective, variable, 0))], new Squares());
                Problem.Add(goal.Value.Squares);
            }

            goal.Value.Squares.Terms.Clear();
            for (var axis = 0; axis < 3; axis++)
            {
                Problem.SetCoefficient(goal.Value.Slopes[axis], slopes[axis]);
                goal.Value.Squares.Terms.Add((Problem.Objective, Axes[axis], curvatures[axis], origin[axis]));
            }
        }

        /// <summary>Maximises a distance d with x − d·direction = origin.</summary>
        public (int Distance, int[] Rows) SetRay(PccPoint origin, PccPoint direction)
        {
            var (distance, rows, steps) = ray ??= AddRay();
            for (var axis = 0; axis < 3; axis++)
            {
                // With a fixed PCC voltage, a level ray's third row has no free variable.
                var slack = axis == 2 && direction.V == 0 && free[2].Min == free[2].Max ? 1e-8 : play[axis];
                Problem.SetRange(rows[axis], origin[axis] / Units[axis] - slack, origin[axis] / Units[axis] + slack);
                Problem.SetCoefficient(steps[axis], -direction[axis] / Units[axis]);
            }

            return (distance, rows);
        }

        private (int Distance, int[] Rows, int[] Steps) AddRay()
        {
            var block = new Block(null, "ray", axis => "pqv"[axis..(axis + 1)]);
            var distance = Problem.AddVariable(0);
            int[] rows = [.. Enumerable.Range(0, 3).Select(axis => Problem.AddRow(block, axis))];
            Problem.AddLinear(Problem.Objective, distance, -1);
            foreach (var (row, variable) in rows.Zip(Axes))
            {
                Problem.AddLinear(row, variable, 1);
            }

            return (distance, rows, [.. rows.Select(row => Problem.AddLinear(row, distance, 0))]);
        }
    }
}
