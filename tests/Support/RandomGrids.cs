using FlexSim.Models.Grids;

namespace FlexSim.Support;

/// <summary>Seeded grids that use every element of the model and have a feasible OPF.</summary>
internal static class RandomGrids
{
    /// <summary>
    /// A ring with chords, a generator at every third bus, taps, a phase shifter, shunts and every kind of cost.
    /// </summary>
    public static Grid Transmission(int seed, int buses)
    {
        var random = new Random(seed);
        var nodes = Enumerable.Range(1, buses)
            .Select(n => new Bus(n, n == 1 ? BusType.Reference : n % 3 == 1 ? BusType.Generator : BusType.Load)
            {
                LoadMw = random.Between(10, 30),
                LoadMvar = random.Between(2, 8),
                ShuntMw = n % 5 == 0 ? 0.5 : 0,
                ShuntMvar = n % 4 == 0 ? 3 : 0,
                MinVoltagePu = 0.94,
                MaxVoltagePu = 1.06,
            });
        var ends = Enumerable.Range(1, buses).Select(n => (n, n % buses + 1))
            .Concat(Enumerable.Range(1, buses / 4).Select(n =>
                (4 * n - 3, (4 * n + 1) % buses + 1)).Where(end => end.Item1 != end.Item2));
        var branches = ends.Select((end, k) => new Branch(end.Item1, end.Item2)
        {
            ResistancePu = random.Between(0.005, 0.02),
            ReactancePu = random.Between(0.04, 0.1),
            ChargingPu = 0.02,
            ConductancePu = k % 6 == 2 ? 0.001 : 0,
            RatingMva = k % 2 == 0 ? 80 : double.PositiveInfinity,
            TapRatio = k % 6 == 2 ? 0.99 : 1,
            ShiftDeg = k == 3 ? 1 : 0,
            MinAngleDeg = -30,
            MaxAngleDeg = 30,
        });
        var generators = Enumerable.Range(1, buses).Where(n => n % 3 == 1).Select((bus, k) => new Generator($"gen{k + 1}", bus)
        {
            MaxPMw = 150,
            MinQMvar = -60,
            MaxQMvar = 80,
            Edges = k % 2 == 0 ? [new HalfPlane(0.6, 0.8, 120)] : [],
            ActiveCost = k % 3 == 1
                ? new CostCurve([], [(0, 25), (-600, 40)])
                : new CostCurve([10, random.Between(20, 40), 0.05, k % 3 == 2 ? 1e-4 : 0], []),
            ReactiveCost = k == 0 ? CostCurve.Quadratic(0.001, 0, 0) : CostCurve.Zero,
        });
        return new Grid(100, [.. nodes], [.. branches], [.. generators]);
    }

    /// <summary>A tree of about 4 MW on a base of 10 MVA, with a rated head and units of three shapes.</summary>
    public static Feeder Feeder(int seed, int buses, int units)
    {
        var random = new Random(seed);
        var nodes = Enumerable.Range(1, buses).Select(n => new Bus(n, n == 1 ? BusType.Reference : BusType.Load)
        {
            LoadMw = random.Between(2, 6) / buses,
            LoadMvar = random.Between(1, 2) / buses,
            MinVoltagePu = n == 1 ? 0.95 : 0.9,
            MaxVoltagePu = n == 1 ? 1.05 : 1.1,
        });
        var branches = Enumerable.Range(2, buses - 1).Select(n => new Branch(Math.Max(1, n - 1 - random.Next(4)), n)
        {
            ResistancePu = random.Between(0.2, 0.8) / buses,
            ReactancePu = random.Between(0.2, 0.8) / buses,
            RatingMva = n < 5 ? 8 : double.PositiveInfinity,
        });
        var size = 5.0 / Math.Max(units, 1);
        Capability[] shapes =
        [
            Capability.Box(0, size, -size / 2, size / 2),
            new([new(0, 0), new(size, -size / 2), new(size, size / 2)]),
            Capability.Box(-size, size, -size, size, size),
        ];
        var plant = Enumerable.Range(0, units).Select(k => new Unit($"unit{k + 1}", random.Next(2, buses + 1), shapes[k % 3])
        {
            ActiveCost = CostCurve.Quadratic(random.Between(1, 4), random.Between(25, 35), 0),
        });
        return new Feeder(new Grid(10, [.. nodes], [.. branches], []), [.. plant]);
    }

    /// <summary>Half of each active load becomes a constant current and a third an impedance; q has other shares.</summary>
    public static Grid WithVoltageDependentLoads(this Grid grid) => grid with
    {
        Buses = [.. grid.Buses.Select(bus => bus with
        {
            CurrentLoad = new Power(bus.LoadMw / 2, bus.LoadMvar / 4),
            ImpedanceLoad = new Power(bus.LoadMw / 3, bus.LoadMvar * 0.75),
            FixedCurrentLoad = new Power(0, -bus.LoadMvar / 2),
        })],
    };

    private static double Between(this Random random, double min, double max) => min + (max - min) * random.NextDouble();
}
