using FlexSim.Models.Flexibility;
using FlexSim.Models.Optimization.Ipopt;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>An offer of pieces in the TSO's problem. The variables are its frame's y, which p and q follow from.</summary>
internal sealed class ShapeModel
{
    /// <summary>Keeps IPOPT's relaxed bounds inside the offer.</summary>
    private const double Inset = 2 * IpoptOptions.BoundRelaxation;

    private readonly OfferFrame frame;
    private readonly OfferAxes axes;

    /// <param name="problem">The problem to add to.</param>
    /// <param name="offer">The offer, with its shape.</param>
    /// <param name="region">The block that its limits belong to.</param>
    /// <param name="magnitude">The variable of the PCC's voltage.</param>
    /// <param name="start">The y to start from.</param>
    public ShapeModel(Problem problem, Offer offer, Block region, int magnitude, PccPoint start)
    {
        var shape = offer.Shape!;
        frame = shape.Frame;
        axes = new OfferAxes(
            Variable(0), Variable(1), magnitude, (frame.MinPu + frame.MaxPu) / 2, frame.Scale.V > 0 ? frame.Scale.V : 1);
        (P, Q) = (Follow(0), Follow(1));
        foreach (var limit in shape.Limits)
        {
            problem.Add(new PolynomialTerms(problem.AddRow(region, 0, max: -Inset), limit, axes));
        }

        if (shape.Costs.Count > 0)
        {
            AddCost(problem, shape.Costs, start);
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

    public PccPoint PointAt(Solution solution, double voltagePu) =>
        frame.ToX(new PccPoint(solution[axes.P], solution[axes.Q], (voltagePu - axes.CenterPu) / axes.ScalePu)) with { V = voltagePu };

    /// <summary>cost ≥ every piece. Load shedding is hundreds of times as steep as the rest, so each row has its own unit.</summary>
    private void AddCost(Problem problem, IReadOnlyList<Polynomial> pieces, PccPoint start)
    {
        double[] slopes = [.. pieces.Select(piece => piece.Slope(start).Length)];
        var unit = Math.Max(slopes.Order().ElementAt(slopes.Length / 2), 1e-3 * slopes.Max()) is > 0 and var usual ? usual : 1;
        var level = pieces.Max(piece => piece.At(start));
        var cost = problem.AddVariable(start: 0.1);
        problem.AddLinear(Problem.Objective, cost, unit);
        foreach (var (piece, slope) in pieces.Zip(slopes))
        {
            var (row, size) = (problem.AddRow(Costs.Epigraph, 0, max: 0), Math.Max(slope, unit));
            problem.Add(new PolynomialTerms(row, piece.Times(1 / size), axes));
            problem.AddConstant(row, -level / size);
            problem.AddLinear(row, cost, -unit / size);
        }
    }
}
