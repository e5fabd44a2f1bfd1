using FlexSim.Models;
using FlexSim.Models.Grids;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace FlexSim.Simulation.Studies;

/// <summary>
/// One draw's costs: each generator's or unit's coefficients times its own factor from U(0.5, 1.5). The factors depend on the
/// seed, the draw and the operator alone, so a longer study begins with the draws of a shorter one.
/// </summary>
internal readonly record struct CostDraw(long Seed, int Draw)
{
    /// <summary>The factors of a DSO's units, or with null those of the TSO's generators.</summary>
    public IEnumerable<double> Factors(string? dso) =>
        ContinuousUniform.Samples(new MersenneTwister(Seeds.Derive(Seed, $"costs/{dso}", Draw), threadSafe: false), 0.5, 1.5);

    public Grid Apply(Grid grid) => grid with
    {
        Generators =
        [
            .. grid.Generators.Zip(Factors(null), (generator, factor) => generator with
            {
                ActiveCost = generator.ActiveCost.Times(factor),
                ReactiveCost = generator.ReactiveCost.Times(factor),
            }),
        ],
    };

    public Feeder Apply(string dso, Feeder feeder) => feeder with
    {
        Units =
        [
            .. feeder.Units.Zip(Factors(dso), (unit, factor) => unit with
            {
                ActiveCost = unit.ActiveCost.Times(factor),
                OwnActiveCost = unit.OwnActiveCost?.Times(factor),
                ReactiveCost = unit.ReactiveCost.Times(factor),
            }),
        ],
    };
}
