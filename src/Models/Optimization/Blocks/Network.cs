using FlexSim.Models.Grids;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>The variables of an output, in units of its network's base.</summary>
internal readonly record struct Output(int P, int Q, double BaseMva)
{
    public Power At(Solution solution) => new(BaseMva * solution[P], BaseMva * solution[Q]);

    public void StartAt(Problem problem, Power power)
    {
        problem.SetStart(P, power.PMw / BaseMva);
        problem.SetStart(Q, power.QMvar / BaseMva);
    }
}

/// <summary>
/// The AC equations and limits of one operator's grid, in polar voltages. At each bus, for active and for reactive power,
/// flow into branches + shunt + demand − injections = 0, so a balance row's multiplier is the nodal price.
/// </summary>
internal sealed class Network
{
    private readonly Dictionary<int, int> index;
    private readonly Node?[] nodes;
    private readonly List<ShortBranch> shorts;

    /// <param name="problem">The problem to add to.</param>
    /// <param name="grid">The grid; its generators are not added here.</param>
    /// <param name="dso">Its owner; null for the TSO.</param>
    /// <param name="unitsMva">The size of any units that will be added.</param>
    /// <param name="upstream">The transmission bus whose voltage the reference bus shares, if any.</param>
    /// <param name="watches">Whether the branch at a position gets its limits; null for all.</param>
    public Network(
        Problem problem, Grid grid, string? dso, double unitsMva = 0, Node? upstream = null, Predicate<int>? watches = null)
    {
        (Problem, Grid, Dso, index, nodes) = (problem, grid, dso, grid.IndexBuses(), new Node?[grid.Buses.Count]);

        // A case's own base may be far from its size, such as 100 MVA for a street or 1 MVA for a country.
        var sizeMva = unitsMva + grid.Buses.Where(bus => bus.InService).Sum(bus => double.Hypot(bus.DemandMw, bus.DemandMvar));
        BaseMva = sizeMva > 1e-4 * grid.BaseMva ? Math.Clamp(grid.BaseMva, sizeMva / nodes.Length, sizeMva) : grid.BaseMva;

        AddBuses(upstream);
        shorts = BranchLimits.AddBranches(this, watches);
    }

    public Problem Problem { get; }

    public Grid Grid { get; }

    public string? Dso { get; }

    /// <summary>The unit of this network's power variables and rows.</summary>
    public double BaseMva { get; }

    /// <summary>The node by bus position; null for a bus that is out of service.</summary>
    public IReadOnlyList<Node?> Nodes => nodes;

    /// <summary>The row of each rated branch end, with the branch's position and the node at that end.</summary>
    public List<(int Branch, int Row, Node Node)> Ratings { get; } = [];

    public Node? NodeAt(int busNumber) => nodes[index[busNumber]];

    public Bus BusAt(int busNumber) => Grid.Buses[index[busNumber]];

    /// <summary>A block whose members are measured in this network's unit of power.</summary>
    public Block PowerBlock(string name, Func<int, string> element) =>
        new(Dso, name, element) { ToPu = (_, excess) => excess * BaseMva / Grid.BaseMva };

    /// <summary>Feeds pMw·x[p] and qMvar·x[q] into a bus.</summary>
    public void Inject(Node node, int p, double pMw, int q, double qMvar)
    {
        Problem.AddLinear(node.ActiveBalance, p, -pMw / BaseMva);
        Problem.AddLinear(node.ReactiveBalance, q, -qMvar / BaseMva);
    }

    public void Inject(Node node, Power power)
    {
        Problem.AddConstant(node.ActiveBalance, -power.PMw / BaseMva);
        Problem.AddConstant(node.ReactiveBalance, -power.QMvar / BaseMva);
    }

    /// <summary>What one more MW and Mvar of demand at a bus add to the objective.</summary>
    public (double PerMw, double PerMvar) PriceAt(Node node, Solution solution) =>
        (solution.Multipliers[node.ActiveBalance] / BaseMva, solution.Multipliers[node.ReactiveBalance] / BaseMva);

    public GridState StateAt(Solution solution)
    {
        double[] ByBus(Func<Node, double> value) => [.. nodes.Select(node => node is { } live ? value(live) : 0)];
        var state = GridState.Of(
            Grid, ByBus(node => solution.X[node.Magnitude]), ByBus(node => double.RadiansToDegrees(solution.X[node.Angle])));
        Power[] fromFlows = [.. state.FromFlows], toFlows = [.. state.ToFlows];
        foreach (var (position, _, from, to) in shorts)
        {
            (fromFlows[position], toFlows[position]) = (from.At(solution), to.At(solution));
        }

        return state with { VoltagePu = ByBus(node => solution[node.Magnitude]), FromFlows = fromFlows, ToFlows = toFlows };
    }

    public void StartAt(GridState state)
    {
        foreach (var (position, series, from, to) in shorts)
        {
            series.StartAt(Problem, state.FromFlows[position]);
            from.StartAt(Problem, state.FromFlows[position]);
            to.StartAt(Problem, state.ToFlows[position]);
        }

        for (var bus = 0; bus < nodes.Length; bus++)
        {
            if (nodes[bus] is { } node)
            {
                Problem.SetStart(node.Magnitude, state.VoltagePu[bus]);
                Problem.SetStart(node.Angle, double.DegreesToRadians(state.AngleDeg[bus]));
            }
        }
    }

    /// <summary>Starts every bus at one voltage.</summary>
    public void StartLevel(double voltagePu)
    {
        foreach (var node in nodes.OfType<Node>())
        {
            Problem.SetStart(node.Magnitude, voltagePu);
        }
    }

    private void AddBuses(Node? upstream)
    {
        var voltageLimit = new Block(Dso, "voltage limit", BusName) { HasSides = true };
        var physical = new Block(Dso, "voltage collapse", BusName) { Penalty = double.PositiveInfinity };
        var activeBalance = PowerBlock("active power balance", BusName) with { Penalty = Block.Firm };
        var reactiveBalance = PowerBlock("reactive power balance", BusName) with { Penalty = Block.Firm };
        var shunts = new Squares();
        var angles = FlatStart.Angles(Grid, index);
        var turn = upstream is { } pcc
            ? Problem.Variables[pcc.Angle].Start - double.DegreesToRadians(angles.First(angle => angle.Held).AngleDeg)
            : 0;
        foreach (var (k, bus) in Grid.Buses.Index().Where(bus => bus.Item.InService))
        {
            var start = double.DegreesToRadians(angles[k].AngleDeg) + turn;
            var play = angles[k].Held ? 0 : double.PositiveInfinity;
            var (magnitude, angle) = upstream is { } shared && bus.Type == BusType.Reference
                ? (shared.Magnitude, shared.Angle)
                : (Problem.AddVariable(1), Problem.AddVariable(start, start - play, start + play));
            Problem.AddBound(voltageLimit, k, magnitude, bus.MinVoltagePu, bus.MaxVoltagePu);

            // Even softened limits keep a voltage on the upper half of its nose curve.
            Problem.AddBound(physical, k, magnitude, Math.Min(0.5, bus.MinVoltagePu), Math.Max(1.5, bus.MaxVoltagePu));

            var node = new Node(
                magnitude, angle, Problem.AddRow(activeBalance, k, 0, 0), Problem.AddRow(reactiveBalance, k, 0, 0));
            nodes[k] = node;
            var (constant, byVoltage, bySquare) = bus.Drawn;
            Inject(node, new Power(-constant.Real, -constant.Imaginary));
            if (byVoltage != 0)
            {
                Inject(node, magnitude, -byVoltage.Real, magnitude, -byVoltage.Imaginary);
            }

            if (bySquare != 0)
            {
                shunts.Terms.Add((node.ActiveBalance, magnitude, bySquare.Real / BaseMva, 0));
                shunts.Terms.Add((node.ReactiveBalance, magnitude, bySquare.Imaginary / BaseMva, 0));
            }
        }

        Problem.Add(shunts);

        string BusName(int bus) => Names.Bus(Grid, bus);
    }
}
