using FlexSim.Models.Grids;

namespace FlexSim.Models.Operation;

/// <param name="Failure">Null when the TSO's problem solved, whatever limits the feeders then break.</param>
/// <param name="CostPerHour">The cost of all generators and units; NaN after a failure.</param>
/// <param name="Violations">
/// Every limit that the feeders break, worst first; after a failure, those that the TSO would have to break.
/// </param>
internal sealed record BaselineResult(Failure? Failure, double CostPerHour, IReadOnlyList<Violation> Violations)
{
    /// <summary>By feeder; empty after a failure.</summary>
    public IReadOnlyList<double> PccVoltagesPu { get; init; } = [];
}

/// <summary>
/// No coordination: the TSO solves its OPF with the units fixed and the feeders' limits ignored. A feeder so fixed is two
/// functions of its PCC's voltage, so the OPF carries those in place of its buses, and power flows confirm them at the optimum.
/// </summary>
internal static class Baseline
{
    private const int Refinements = 4;

    /// <summary>The outputs are by feeder and unit.</summary>
    public static BaselineResult Solve(
        Grid grid, IReadOnlyList<PlacedFeeder> feeders, IReadOnlyList<IReadOnlyList<Power>> outputs,
        CancellationToken cancellation)
    {
        if (feeders.Any(placed => placed.Feeder.Taps.Count > 0))
        {
            return TapController.Solve(grid, feeders, outputs, cancellation);
        }

        var index = grid.IndexBuses();
        List<PassiveFeeder> passive = [];
        foreach (var (placed, fixedOutputs) in feeders.Zip(outputs))
        {
            cancellation.ThrowIfCancellationRequested();
            var bus = grid.Buses[index[placed.PccBus]];
            if (PassiveFeeder.Fit(placed.Feeder, fixedOutputs, bus.MinVoltagePu, bus.MaxVoltagePu) is not { } fitted)
            {
                return Collapsed(placed.Dso);
            }

            passive.Add(fitted);
        }

        for (var round = 0; round < Refinements; round++)
        {
            PlacedOffer[] curves =
                [.. feeders.Zip(passive, (placed, feeder) => new PlacedOffer(placed.Dso, placed.PccBus, feeder.AsOffer()))];
            var cleared = Clearing.Solve(grid, curves, "Without coordination the TSO's problem", cancellation);
            if (cleared.Transmission is null)
            {
                return new BaselineResult(cleared.Failure, double.NaN, cleared.Failure!.Violations);
            }

            var (exact, violations) = (true, new List<Violation>());
            foreach (var (k, placed) in feeders.Index())
            {
                if (passive[k].Correct(cleared.Setpoints[k].Point.V) is not var (state, errorMva))
                {
                    return Collapsed(placed.Dso);
                }

                exact &= errorMva < 1e-6 * grid.BaseMva;
                violations.AddRange(LimitCheck.Network(placed.Feeder.Grid, state, placed.Dso, Audit.TolerancePu));
            }

            if (exact)
            {
                var cost = cleared.Transmission.CostPerHour
                    + feeders.Select((placed, k) => placed.Feeder.OwnCostPerHour(outputs[k])).Sum();
                return new BaselineResult(null, cost, [.. violations.OrderByDescending(violation => violation.ExcessPu)])
                {
                    PccVoltagesPu = [.. cleared.Setpoints.Select(at => at.Point.V)],
                };
            }
        }

        return new BaselineResult(
            new Failure("Without coordination a feeder is on the verge of voltage collapse.", null, []), double.NaN, []);
    }

    private static BaselineResult Collapsed(string dso) =>
        new(new Failure($"Without coordination the feeder of DSO {dso} has no power flow solution.", dso, []), double.NaN, []);
}
