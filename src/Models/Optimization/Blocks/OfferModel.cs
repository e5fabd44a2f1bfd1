using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Optimization.Ipopt;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>An offer in the TSO's problem: power into its bus, within the offered set, at the offered cost.</summary>
internal sealed class OfferModel
{
    /// <summary>Keeps IPOPT's relaxed bounds inside the box, so that a setpoint need not be moved afterwards.</summary>
    private const double Inset = 2 * IpoptOptions.BoundRelaxation;

    /// <summary>A flat region's equalities end on its box, and rounding must not put their ends out of reach.</summary>
    private const double FlatOutset = 2e-8;

    private readonly Problem problem;
    private readonly Offer offer;
    private readonly OfferAxes axes;

    /// <param name="problem">The problem to add to.</param>
    /// <param name="magnitude">The variable of the PCC's voltage.</param>
    /// <param name="bus">The limits that this voltage has anyway.</param>
    /// <param name="dso">Whose offer it is.</param>
    /// <param name="offer">The offer.</param>
    /// <param name="from">An offered state to start from; null for one in the middle, at the voltage's own start.</param>
    /// <param name="isLazy">Whether the caller adds the pieces of its <see cref="Shape"/>.</param>
    public OfferModel(
        Problem problem, int magnitude, Bus bus, string dso, Offer offer, PccPoint? from = null, bool isLazy = false)
    {
        (this.problem, this.offer) = (problem, offer);
        AddVoltageRange(new Block(dso, "offered voltage limit", _ => "the PCC") { HasSides = true }, magnitude, bus);
        var region = new Block(dso, "offered region", _ => "the PCC") { Penalty = Block.Firm };
        if (from is { V: var voltage })
        {
            var (_, min, max) = problem.Variables[magnitude];
            problem.SetStart(magnitude, Math.Max(min, Math.Min(max, voltage)));
        }

        if (offer.Shape is { } pieces)
        {
            Shape = new ShapeModel(problem, offer, region, magnitude, from is { } x ? pieces.Frame.ToY(x) : pieces.Inside);
            axes = new OfferAxes(Shape.P, Shape.Q, magnitude, offer.Center.V, offer.Scale.V);
            _ = isLazy || Shape.Add(Enumerable.Range(0, pieces.Limits.Count), Enumerable.Range(0, pieces.Costs.Count));
            return;
        }

        var start = from is { } given ? offer.Normalize(given) : Start(problem.Variables[magnitude].Start);
        axes = new OfferAxes(AddAxis(0, start), AddAxis(1, start), magnitude, offer.Center.V, offer.Scale.V);
        AddRegion(region);
        AddCost(start);
    }

    /// <summary>Null for an offer without pieces.</summary>
    public ShapeModel? Shape { get; }

    /// <summary>The variables of z_p and z_q.</summary>
    public (int P, int Q) Power => (axes.P, axes.Q);

    /// <summary>An offer at its bus of a network, into which its power flows. Its voltage is the bus's by default.</summary>
    public static OfferModel At(
        Network network, int pccBus, string dso, Offer offer, PccPoint? from = null, int? magnitude = null, bool isLazy = false)
    {
        var node = network.NodeAt(pccBus)!.Value;
        var model = new OfferModel(network.Problem, magnitude ?? node.Magnitude, network.BusAt(pccBus), dso, offer, from, isLazy);
        network.Inject(node, model.axes.P, offer.Scale.P, model.axes.Q, offer.Scale.Q);
        network.Inject(node, new Power(offer.Center.P, offer.Center.Q));
        return model;
    }

    public PccPoint PointAt(Solution solution)
    {
        var x = offer.Center + offer.Scale * new PccPoint(solution.X[axes.P], solution.X[axes.Q], 0);
        var voltage = Within(solution.X[axes.Magnitude], 2);
        return Shape?.PointAt(solution, voltage) ?? new PccPoint(Within(x.P, 0), Within(x.Q, 1), voltage);

        double Within(double value, int axis) => Math.Max(offer.Min[axis], Math.Min(offer.Max[axis], value));
    }

    /// <summary>A side of the range is the offer's to answer for only where it is tighter than the bus's own limit.</summary>
    private void AddVoltageRange(Block range, int magnitude, Bus bus)
    {
        var inset = Math.Min(Inset, (offer.Max.V - offer.Min.V) / 2);
        problem.Narrow(magnitude, offer.Min.V + inset, offer.Max.V - inset);
        problem.AddBound(
            range,
            0,
            magnitude,
            offer.Min.V > bus.MinVoltagePu ? offer.Min.V : double.NegativeInfinity,
            offer.Max.V < bus.MaxVoltagePu ? offer.Max.V : double.PositiveInfinity);
    }

    private int AddAxis(int axis, PccPoint start)
    {
        double min = offer.Normalize(offer.Min)[axis], max = offer.Normalize(offer.Max)[axis];
        var inset = offer.Equalities.Count > 0 ? -FlatOutset : Inset;
        return max - min < Problem.NoWidth
            ? problem.AddVariable(min, min, min)
            : problem.AddVariable(start[axis], min + inset, max - inset);
    }

    private void AddRegion(Block region)
    {
        if (offer.Region.Terms.Count > 0)
        {
            problem.Add(new PolynomialTerms(problem.AddRow(region, 0, max: 0), offer.Region, axes));
        }

        foreach (var equality in offer.Equalities)
        {
            problem.Add(new PolynomialTerms(problem.AddRow(region, 0, 0, 0), equality, axes));
        }

        foreach (var cut in offer.Cuts)
        {
            AddPlane(problem.AddRow(region, 0, max: 0), cut, 1);
        }
    }

    private void AddCost(PccPoint start)
    {
        var varying = new Polynomial([.. offer.CostTerms.Terms.Where(term => term.I + term.J + term.K > 0)]);
        problem.Add(new PolynomialTerms(Problem.Objective, varying, axes));
        if (offer.CostPlanes.Count == 0)
        {
            return;
        }

        // cost ≥ every plane, counted in units of the steepest so that the rows are of order 1.
        var unit = offer.CostPlanes.Max(plane => plane.Gradient.Length) is > 0 and var steepest ? steepest : 1;
        var level = offer.CostPlanes.Max(plane => plane.At(start));
        var cost = problem.AddVariable(start: 0.1);
        problem.AddLinear(Problem.Objective, cost, unit);
        foreach (var plane in offer.CostPlanes)
        {
            var row = problem.AddRow(Costs.Epigraph, 0, max: 0);
            AddPlane(row, plane with { Constant = plane.Constant - level }, 1 / unit);
            problem.AddLinear(row, cost, -1);
        }
    }

    private void AddPlane(int row, Plane plane, double factor)
    {
        var slope = factor * plane.Gradient;
        problem.AddLinear(row, axes.P, slope.P);
        problem.AddLinear(row, axes.Q, slope.Q);
        problem.AddLinear(row, axes.Magnitude, slope.V / axes.ScalePu);
        problem.AddConstant(row, factor * plane.Constant - slope.V * axes.CenterPu / axes.ScalePu);
    }

    /// <summary>
    /// The box's centre need not be offered, so start at the deepest point of a coarse lattice at this voltage.
    /// </summary>
    private PccPoint Start(double voltagePu)
    {
        const int Cells = 5;
        PccPoint min = offer.Normalize(offer.Min), width = offer.Normalize(offer.Max) - min;
        var level = offer.Normalize(offer.Center with { V = voltagePu }).V;
        var lattice = from i in Enumerable.Range(0, Cells)
                      from j in Enumerable.Range(0, Cells)
                      select (min + width * new PccPoint((i + 0.5) / Cells, (j + 0.5) / Cells, 0)) with { V = level };
        var centre = (min + 0.5 * width) with { V = level };
        return Outside(centre) <= 0 ? centre : lattice.MinBy(Outside);

        double Outside(PccPoint z) => offer.Cuts.Select(cut => cut.At(z))
            .Concat(offer.Equalities.Select(equality => Math.Abs(equality.At(z))))
            .Append(offer.Region.Terms.Count > 0 ? offer.Region.At(z) : double.NegativeInfinity).Max();
    }
}
