using System.Numerics;
using FlexSim.Models.Grids;

namespace FlexSim.Models.PowerFlow;

/// <summary>The power balance of every bus, per unit, in polar voltages. Buses are counted by position.</summary>
internal sealed class PowerFlowEquations
{
    private readonly Grid grid;
    private readonly Complex[] scheduled, currents, shunts;

    /// <summary>
    /// What rounding the voltages to doubles leaves of each bus's mismatch; it matters next to tiny impedances.
    /// </summary>
    private readonly double[] roundingPu;

    public PowerFlowEquations(Grid grid)
    {
        this.grid = grid;
        var index = grid.IndexBuses();
        Branches = [.. grid.Branches.Select(branch => (branch, From: index[branch.FromBus], To: index[branch.ToBus]))
            .Where(link => link.branch.InService && grid.Buses[link.From].InService && grid.Buses[link.To].InService)];
        Generators = grid.Generators.Index().Where(generator => generator.Item.InService).ToLookup(
            generator => index[generator.Item.Bus], generator => generator.Index);
        Roles = AssignRoles();
        shunts = [.. grid.Buses.Select(bus => bus.Drawn.BySquare / grid.BaseMva)];
        currents = [.. grid.Buses.Select(bus => bus.Drawn.ByVoltage / grid.BaseMva)];
        scheduled = [.. grid.Buses.Select((bus, k) => Generators[k].Aggregate(
            -bus.Drawn.Constant, (sum, g) =>
                sum + new Complex(grid.Generators[g].PMw, grid.Generators[g].QMvar)) / grid.BaseMva)];
        roundingPu = new double[Roles.Length];
        foreach (var (branch, from, to) in Branches)
        {
            var rounding = 4e-15 / double.Hypot(branch.ResistancePu, branch.ReactancePu);
            roundingPu[from] += rounding;
            roundingPu[to] += rounding;
        }
    }

    /// <summary>The branches that carry power, with the positions of their buses.</summary>
    public (Branch Branch, int From, int To)[] Branches { get; }

    /// <summary>The positions of the generators in service at each bus.</summary>
    public ILookup<int, int> Generators { get; }

    /// <summary>What is held at each bus.</summary>
    public BusType[] Roles { get; }

    /// <summary>
    /// What leaves each bus minus what is scheduled to enter it. Where p or q is free, the generators make this up.
    /// </summary>
    public Complex[] Imbalance(double[] magnitudes, double[] anglesRad)
    {
        var voltages = Phasors(magnitudes, anglesRad);
        var imbalance = new Complex[voltages.Length];
        for (var bus = 0; bus < imbalance.Length; bus++)
        {
            imbalance[bus] = shunts[bus] * magnitudes[bus] * magnitudes[bus] + currents[bus] * magnitudes[bus] - scheduled[bus];
        }

        foreach (var (branch, from, to) in Branches)
        {
            var flows = branch.Flows(voltages[from], voltages[to]);
            imbalance[from] += flows.From;
            imbalance[to] += flows.To;
        }

        return imbalance;
    }

    /// <summary>The part of the imbalance that must vanish: p and q at load buses, p where the voltage is held.</summary>
    public Complex[] Mismatch(double[] magnitudes, double[] anglesRad)
    {
        var mismatch = Imbalance(magnitudes, anglesRad);
        for (var bus = 0; bus < mismatch.Length; bus++)
        {
            mismatch[bus] = Roles[bus] switch { BusType.Load => mismatch[bus], BusType.Generator => mismatch[bus].Real, _ => 0 };
        }

        return mismatch;
    }

    public bool IsWithin(Complex[] mismatch, double tolerancePu) =>
        Enumerable.Range(0, mismatch.Length).All(bus => mismatch[bus].Magnitude <= tolerancePu + roundingPu[bus]);

    /// <summary>∂(p, q)/∂(θ, ln v). A held angle or magnitude gets a row and column of the identity.</summary>
    public void FillJacobian(BlockLu jacobian, double[] magnitudes, double[] anglesRad)
    {
        var voltages = Phasors(magnitudes, anglesRad);
        jacobian.Clear();
        for (var bus = 0; bus < voltages.Length; bus++)
        {
            jacobian[bus, bus] = new Block(AngleIsFree(bus) ? 0 : 1, 0, 0, Roles[bus] == BusType.Load ? 0 : 1);
            Add(bus, bus, 0, 2 * shunts[bus] * magnitudes[bus] * magnitudes[bus] + currents[bus] * magnitudes[bus]);
        }

        foreach (var (branch, from, to) in Branches)
        {
            var y = branch.Admittance();
            AddEnd(from, to, y.FromFrom, y.FromTo);
            AddEnd(to, from, y.ToTo, y.ToFrom);
        }

        // S = conj(Y_own)·v² + V·conj(Y_mutual·V_far)
        void AddEnd(int near, int far, Complex ownAdmittance, Complex mutualAdmittance)
        {
            var own = Complex.Conjugate(ownAdmittance) * magnitudes[near] * magnitudes[near];
            var mutual = voltages[near] * Complex.Conjugate(mutualAdmittance * voltages[far]);
            Add(near, near, Complex.ImaginaryOne * mutual, 2 * own + mutual);
            Add(near, far, -Complex.ImaginaryOne * mutual, mutual);
        }

        void Add(int row, int column, Complex byAngle, Complex byMagnitude)
        {
            if (AngleIsFree(row) && AngleIsFree(column))
            {
                int q = Roles[row] == BusType.Load ? 1 : 0, v = Roles[column] == BusType.Load ? 1 : 0;
                jacobian[row, column] += new Block(
                    byAngle.Real, v * byMagnitude.Real, q * byAngle.Imaginary, q * v * byMagnitude.Imaginary);
            }
        }
    }

    public bool AngleIsFree(int bus) => Roles[bus] is BusType.Load or BusType.Generator;

    private static Complex[] Phasors(double[] magnitudes, double[] anglesRad) =>
        [.. magnitudes.Zip(anglesRad, Complex.FromPolarCoordinates)];

    /// <summary>
    /// As in MATPOWER, a bus holds its voltage only with a generator in service, and if no reference bus has one, the first
    /// voltage-holding bus takes over. In an island with neither, such as a feeder, the reference bus keeps its own voltage.
    /// </summary>
    private BusType[] AssignRoles()
    {
        BusType[] roles = [.. grid.Buses.Select((bus, k) => !bus.InService || Generators.Contains(k) ? bus.Type : BusType.Load)];
        foreach (var island in grid.IslandOfBus().Index().Where(bus => bus.Item >= 0).GroupBy(bus => bus.Item, bus => bus.Index))
        {
            if (island.All(bus => roles[bus] != BusType.Reference))
            {
                var candidates = island.Where(bus => roles[bus] == BusType.Generator)
                    .Concat(island.Where(bus => grid.Buses[bus].Type == BusType.Reference));
                foreach (var bus in candidates.Take(1))
                {
                    roles[bus] = BusType.Reference;
                }
            }
        }

        return roles;
    }
}
