using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Optimization.Ipopt;

namespace FlexSim.Models.Consensus;

/// <summary>What the TSO's problem holds of one DSO: it pays Prices·z + ½ Σ Penalty·(z − Point)² for the PCC's state z.</summary>
internal readonly record struct Pull(int PccBus, PccPoint Point, PccPoint Prices, PccPoint Penalty);

/// <summary>The TSO's AC-OPF with a free exchange at each PCC, priced and pulled towards the DSO's point.</summary>
internal sealed class PulledGrid
{
    private readonly TransmissionModel tso;
    private readonly List<(Node Node, PccPoint Point, Output Shift)> pccs = [];
    private readonly int own;

    public PulledGrid(Grid grid, IEnumerable<Pull> pulls)
    {
        tso = new TransmissionModel(grid);
        own = Problem.Variables.Count;
        var (unit, squares) = (tso.Network.BaseMva, new Squares());
        foreach (var (bus, point, prices, penalty) in pulls)
        {
            // The variables are z − Point, which ends near zero.
            var (node, p, q) = (tso.Network.NodeAt(bus)!.Value, Problem.AddVariable(0), Problem.AddVariable(0));
            tso.Network.Inject(node, new Power(point.P, point.Q));
            tso.Network.Inject(node, p, unit, q, unit);
            Add(p, prices.P * unit, penalty.P * unit * unit, 0);
            Add(q, prices.Q * unit, penalty.Q * unit * unit, 0);
            Add(node.Magnitude, prices.V, penalty.V, point.V);

            // IPOPT scales the objective by its slope at the start, and a steep pull there would blunt its tolerance.
            var voltage = Problem.Variables[node.Magnitude];
            Problem.SetStart(node.Magnitude, Math.Max(voltage.Min, Math.Min(voltage.Max, point.V)));
            pccs.Add((node, point, new Output(p, q, unit)));
        }

        Problem.Add(squares);

        void Add(int variable, double slope, double curvature, double origin)
        {
            Problem.AddLinear(Problem.Objective, variable, slope);
            squares.Terms.Add((Problem.Objective, variable, curvature / 2, origin));
        }
    }

    private Problem Problem => tso.Problem;

    /// <summary>
    /// Solves from where an earlier round of the period ended, and flat if there is none or that fails. From a flat start, the
    /// rounds could hop between local optima for ever.
    /// </summary>
    public Solution Solve(IReadOnlyList<double> start, CancellationToken cancellation)
    {
        var near = start.Count == own
            ? IpoptSolver.Solve(Problem, IpoptOptions.Near, cancellation, [.. start, .. new double[2 * pccs.Count]])
            : null;
        if (near?.Status == SolveStatus.Optimal)
        {
            return near;
        }

        var flat = Solver.Solve(Problem, cancellation);
        return flat with { Effort = flat.Effort + (near?.Effort ?? default) };
    }

    /// <summary>The grid's own variables, which mean the same whichever DSOs take part.</summary>
    public double[] StartAt(Solution solution) => solution.X[..own];

    public PccPoint PointAt(int pcc, Solution solution)
    {
        var (node, point, shift) = pccs[pcc];
        return new PccPoint(point.P + shift.At(solution).PMw, point.Q + shift.At(solution).QMvar, solution[node.Magnitude]);
    }

    public GridDispatch DispatchAt(Solution solution) => tso.DispatchAt(solution);
}
