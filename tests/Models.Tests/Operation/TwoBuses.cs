using FlexSim.Models.Grids;

namespace FlexSim.Models.Tests.Operation;

/// <summary>
/// A lossless line from a generator at 20 per MWh to a load beside one at 50, so that optima have closed forms.
/// </summary>
internal static class TwoBuses
{
    public static Grid Grid(Func<Branch, Branch>? line = null, double loadMw = 100) => new(
        100,
        [new Bus(1, BusType.Reference), new Bus(2, BusType.Generator) { LoadMw = loadMw }],
        [(line ?? (same => same))(new Branch(1, 2) { ReactancePu = 0.1 })],
        [Generator("near", 1, 20), Generator("far", 2, 50)]);

    private static Generator Generator(string name, int bus, double price) =>
        new(name, bus) { MaxPMw = 200, MinQMvar = -200, MaxQMvar = 200, ActiveCost = CostCurve.Quadratic(0, price, 0) };
}
