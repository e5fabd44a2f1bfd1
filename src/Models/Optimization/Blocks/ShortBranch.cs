using System.Numerics;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>
/// A branch of almost no impedance z = r + jx, such as a switch. Its admittance would drown its neighbours' in rounding noise,
/// so its flows are variables. With p + jq the power into z, u = v/tap and w the voltages at its two sides and δ their angle:
/// <code>
/// u·w·cos δ = u² − r·p − x·q      S_from =   p + jq  + conj(y_shunt)·u²
/// u·w·sin δ =      x·p − r·q      S_to   = −(p + jq) + conj(y_shunt)·w² + z·(p² + q²)/u²
/// </code>
/// </summary>
/// <param name="Position">The branch's position in its grid.</param>
/// <param name="Series">p and q.</param>
/// <param name="From">S_from.</param>
/// <param name="To">S_to.</param>
internal sealed record ShortBranch(int Position, Output Series, Output From, Output To)
{
    /// <summary>The impedance, on the network's own base, below which a branch is short.</summary>
    public const double MaxImpedancePu = 3e-4;

    public static ShortBranch Add(Network network, int position, Node from, Node to, Func<Node, int> addRatingRow)
    {
        var (problem, branch, rebase) =
            (network.Problem, network.Grid.Branches[position], network.Grid.BaseMva / network.BaseMva);
        var z = new Complex(branch.ResistancePu, branch.ReactancePu) / rebase;
        var shunt = new Complex(branch.ConductancePu, branch.ChargingPu) * rebase / 2;
        var (tap, rating) = (branch.TapRatio, branch.RatingMva / network.BaseMva);
        var equation =
            new Block(network.Dso, "branch equation", k => Names.Branch(network.Grid, k)) { Penalty = double.PositiveInfinity };
        var (series, squares) = (AddPower(), new Squares());

        // The left sides less u² are what BranchFlows gives for these two admittances.
        var drop = new Node(from.Magnitude, from.Angle, AddEquation(), AddEquation());
        var mutual = Complex.FromPolarCoordinates(1 / tap, double.DegreesToRadians(branch.ShiftDeg));
        problem.Add(new BranchFlows([new BranchEnd(drop, to, -1 / (tap * tap), mutual, RatingRow: -1, rating)]));
        problem.AddLinear(drop.ActiveBalance, series.P, z.Real);
        problem.AddLinear(drop.ActiveBalance, series.Q, z.Imaginary);
        problem.AddLinear(drop.ReactiveBalance, series.P, -z.Imaginary);
        problem.AddLinear(drop.ReactiveBalance, series.Q, z.Real);

        var result = new ShortBranch(
            position, series, AddEnd(from, 1, shunt / (tap * tap), 0), AddEnd(to, -1, shunt, z * tap * tap));
        problem.Add(squares);
        return result;

        Output AddPower() => new(problem.AddVariable(0), problem.AddVariable(0), network.BaseMva);

        int AddEquation() => problem.AddRow(equation, position, 0, 0);

        Output AddEnd(Node node, int sign, Complex endShunt, Complex lossFactor)
        {
            var flow = AddPower();
            network.Inject(node, flow.P, -network.BaseMva, flow.Q, -network.BaseMva);
            Define(flow.P, series.P, endShunt.Real, lossFactor.Real);
            Define(flow.Q, series.Q, -endShunt.Imaginary, lossFactor.Imaginary);
            if (addRatingRow(node) is >= 0 and var row)
            {
                squares.Terms.AddRange([(row, flow.P, 0.5 / rating, 0), (row, flow.Q, 0.5 / rating, 0)]);
            }

            return flow;

            void Define(int end, int through, double perVoltageSquared, double perCurrentSquared)
            {
                var row = AddEquation();
                problem.AddLinear(row, end, -1);
                problem.AddLinear(row, through, sign);
                squares.Terms.Add((row, node.Magnitude, perVoltageSquared, 0));
                problem.Add(new CurrentSquared(row, perCurrentSquared, series.P, series.Q, from.Magnitude));
            }
        }
    }

    /// <summary>factor·(p² + q²)/v².</summary>
    private sealed class CurrentSquared(int row, double factor, int p, int q, int v) : ITerms
    {
        public void AddValues(ReadOnlySpan<double> x, Span<double> rows) =>
            rows[row] += factor * (x[p] * x[p] + x[q] * x[q]) / (x[v] * x[v]);

        public void AddJacobian(ReadOnlySpan<double> x, ref SparseWriter jacobian)
        {
            var k = 2 * factor / (x[v] * x[v]);
            jacobian.Add(row, p, k * x[p]);
            jacobian.Add(row, q, k * x[q]);
            jacobian.Add(row, v, -k * (x[p] * x[p] + x[q] * x[q]) / x[v]);
        }

        public void AddHessian(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ref SparseWriter hessian)
        {
            var k = 2 * factor * weights[row] / (x[v] * x[v]);
            hessian.Add(p, p, k);
            hessian.Add(q, q, k);
            hessian.Add(p, v, -2 * k * x[p] / x[v]);
            hessian.Add(q, v, -2 * k * x[q] / x[v]);
            hessian.Add(v, v, 3 * k * (x[p] * x[p] + x[q] * x[q]) / (x[v] * x[v]));
        }
    }
}
