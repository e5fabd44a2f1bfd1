using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Economic;

/// <summary>What a TSO may confront a DSO with: nodal prices per MWh and Mvarh, and a voltage that its own grid sets.</summary>
internal readonly record struct Terms(double PerMwh, double PerMvarh, double VoltagePu)
{
    public PccPoint Prices => new(PerMwh, PerMvarh, 0);

    /// <summary>Where to sort them, so that neighbours have similar optima.</summary>
    public PccPoint Place => new(Math.Asinh(PerMwh), 3 * Math.Atan(PerMvarh / Math.Abs(PerMwh)), 10 * VoltagePu);

    /// <summary>The best that a feeder can do under them.</summary>
    public RegionSample? Best(IRegionSolver solver, Feeder feeder) => solver.Priced(
        Prices, Delivery.OffVoltageLimit(feeder.Pcc, new PccPoint(0, 0, VoltagePu)), PccPoint.Axis(2, double.PositiveInfinity));

    public double Ratio => PerMvarh / PerMwh;

    /// <summary>
    /// How many times the usual regret is good enough under them: 1 for everyday terms, and more for unlikely ones.
    /// </summary>
    public double Rarity { get; init; } = 1;

    /// <summary>Whether they are likely enough to judge an offer by.</summary>
    public bool IsEveryday => Rarity < 4;
}
