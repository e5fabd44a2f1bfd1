using FlexSim.Models.Flexibility;

namespace FlexSim.Models.ReducedSpace;

/// <summary>A solved point, with all that a solver needs to go on from it without a power flow.</summary>
/// <param name="Point">The state of the PCC.</param>
/// <param name="Controls">The point u.</param>
/// <param name="Voltages">What <see cref="SweepFlow.Save"/> gave.</param>
/// <param name="Limits">The watched limits, with their multipliers.</param>
/// <param name="Multipliers">What shapes the next Hessian.</param>
/// <param name="ExtraCurvature">What the solver learnt to add to it.</param>
internal sealed record Foothold(
    PccPoint Point,
    double[] Controls,
    float[] Voltages,
    WatchedLimit[] Limits,
    (PccPoint Prices, double Largest) Multipliers,
    double ExtraCurvature);
