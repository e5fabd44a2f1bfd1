using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;

namespace FlexSim.Models.Tests.Scheduling;

/// <summary>Grids without losses, whose optima can be worked out by hand.</summary>
internal static class SmallSystem
{
    /// <summary>A PCC, and bus 2 behind a line with a rating.</summary>
    public static DsoPlan Dso(double ratingMva, params UnitPlan[] units)
    {
        Bus[] buses = [new(1, BusType.Reference) { MinVoltagePu = 0.95, MaxVoltagePu = 1.05 }, new(2, BusType.Load)];
        var line = new Branch(1, 2) { ReactancePu = 0.01, RatingMva = ratingMva };
        return new DsoPlan(new GridPlan(new Grid(10, buses, [line], [])), units, new OfferSettings());
    }

    public static UnitPlan Store(string name, double minMw, double maxMw, Storage store) =>
        new(new Unit(name, 2, Capability.Box(minMw, maxMw, 0, 0))) { Storage = store };

    /// <summary>One bus with a load of 10 MW, a generator at the given prices, and a second at 100.</summary>
    public static TsoPlan Tso(params double[] prices)
    {
        Generator Plant(string name) => new(name, 1)
        {
            MaxPMw = 50,
            MinQMvar = -10,
            MaxQMvar = 10,
            ActiveCost = CostCurve.Quadratic(0, 100, 0),
        };
        var grid = new Grid(10, [new Bus(1, BusType.Reference) { LoadMw = 10 }], [], [Plant("main"), Plant("peak")]);
        var cost = new CostPlan(Series.Constant(0), new Series(prices), Series.Constant(0));
        return new TsoPlan(new GridPlan(grid), [new GeneratorPlan(0) { Cost = cost }]);
    }
}
