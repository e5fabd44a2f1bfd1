using FlexSim.Models.Flexibility;
using FlexSim.Models.Optimization.Ipopt;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>
/// An offer of pieces in the TSO's problem. The variables are its frame's y, which p and q follow from.
/// It has rows only for the pieces that are added.
/// </summary>
internal sealed class ShapeModel
{
    /// <summary>Keeps IPOPT's relaxed bounds inside the offer.</summary>
    private const double Inset = 2 * IpoptOptions.BoundRelaxation;

    private readonly Problem problem;
    private readonly Offer offer;
    private readonly OfferShape shape;
    private readonly OfferFrame frame;
    private readonly Block region;
    private readonly OfferAxes axes;
    private readonly HashSet<int> addedLimits = [], addedCosts = [];

    /// <summary>The steepness of each piece of the cost at the start.</summary>
    private readonly double[] slopes;

    /// <summary>The cost per hour is level + unit × the variable.</summary>
    private readonly double level, unit;

    private readonly int cost;

    /// <param name="problem">The problem to add to.</param>
    /// <param name="offer">The offer, with its shape.</param>
    /// <param name="region">The block that its limits belong to.</param>
    /// <param name="magnitude">The variable of the PCC's voltage.</param>
    /// <param name="start">The y to start from.</param>
    public ShapeModel(Problem problem, Offer offer, Block region, int magnitude, PccPoint start)
    {
        (this.problem, this.offer, this.region, shape, frame) = (problem, offer, region, offer.Shape!, offer.Shape!.Frame);
        axes = new OfferAxes(
            Variable(0), Variable(1), magnitude, (frame.MinPu + frame.MaxPu) / 2, frame.Scale.V > 0 ? frame.Scale.V : 1);
        (P, Q) = (Follow(0), Follow(1));
        slopes = [.. shape.Costs.Select(piece => piece.Slope(start).Length)];
        if (slopes.Length > 0)
        {
            unit = Math.Max(slopes.Order().ElementAt(slopes.Length / 2), 1e-3 * slopes.Max()) is > 0 and var usual ? usual : 1;
            (level, cost) = (shape.Costs.Max(piece => piece.At(start)), problem.AddVariable(start: 0.1));
            problem.AddLinear(Problem.Objective, cost, unit);
        }

        int Variable(int axis) => problem.AddVariable(start[axis], -frame.Free[axis], frame.Free[axis]);

        int Follow(int axis)
        {
            var z = problem.AddVariable(offer.Normalize(frame.ToX(start))[axis]);
            var row = problem.AddRow(region with { Penalty = double.PositiveInfinity }, 0, 0, 0);
            problem.AddLinear(row, z, -1);
            problem.AddConstant(row, -offer.Center[axis] / offer.Scale[axis]);
            problem.Add(new PolynomialTerms(row, frame[axis].Times(1 / offer.Scale[axis]), axes));
            return z;
        }
    }

    /// <summary>The variable of z_p.</summary>
    public int P { get; }

    /// <summary>The variable of z_q.</summary>
    public int Q { get; }

    public PccPoint PointAt(Solution solution, double voltagePu)
    {
        var y = new PccPoint(solution[axes.P], solution[axes.Q], (voltagePu - axes.CenterPu) / axes.ScalePu);
        return frame.ToX(y) with { V = voltagePu };
    }

    public PccPoint YAt(double[] x) => new(x[axes.P], x[axes.Q], (x[axes.Magnitude] - axes.CenterPu) / axes.ScalePu);

    /// <summary>Gives each of some limits and pieces of the cost its row, and says whether any had none yet.</summary>
    public bool Add(IEnumerable<int> limits, IEnumerable<int> costs)
    {
        var rows = problem.Rows.Count;
        foreach (var k in limits.Where(addedLimits.Add))
        {
            problem.Add(new PolynomialTerms(problem.AddRow(region, 0, max: -Inset), shape.Limits[k], axes));
        }

        // cost ≥ the piece. Load shedding is hundreds of times as steep as the rest, so each row has its own unit.
        foreach (var k in costs.Where(k => k < slopes.Length && addedCosts.Add(k)))
        {
            var (row, size) = (problem.AddRow(Costs.Epigraph, 0, max: 0), Math.Max(slopes[k], unit));
            problem.Add(new PolynomialTerms(row, shape.Costs[k].Times(1 / size), axes));
            problem.AddConstant(row, -level / size);
            problem.AddLinear(row, cost, -unit / size);
        }

        return problem.Rows.Count > rows;
    }

    /// <summary>Moves a start to a y, with the variables that follow from it.</summary>
    public void Move(double[] x, PccPoint y)
    {
        var z = offer.Normalize(frame.ToX(y));
        (x[axes.P], x[axes.Q], x[P], x[Q]) = (y.P, y.Q, z.P, z.Q);
        if (slopes.Length > 0)
        {
            x[cost] = (shape.CostPerHour(y) - shape.BaseCost - level) / unit;
        }
    }
}
