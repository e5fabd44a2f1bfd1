using System.Numerics;
using FlexSim.Models.Grids;

namespace FlexSim.Models.PowerFlow;

/// <param name="Converged">Whether the mismatch fell below the tolerance.</param>
/// <param name="Iterations">The Newton steps taken.</param>
/// <param name="MismatchMva">The largest power mismatch left.</param>
/// <param name="State">The last iterate; without convergence, the one with the least mismatch.</param>
/// <param name="Outputs">The output by generator, with the reference's and the voltage-holding generators' shares.</param>
internal sealed record PowerFlowResult(
    bool Converged, int Iterations, double MismatchMva, GridState State, IReadOnlyList<Power> Outputs)
{
    /// <summary>The number of the bus with the largest mismatch.</summary>
    public int MismatchBus { get; init; }
}

/// <summary>The AC power flow of a grid with MATPOWER's meaning, without reactive limits.</summary>
internal sealed class NewtonPowerFlow
{
    private const int MaxIterations = 30;
    private const double ToleranceMva = 1e-8;

    private readonly Grid grid;
    private readonly PowerFlowEquations equations;
    private readonly BlockLu jacobian;

    private NewtonPowerFlow(Grid grid)
    {
        this.grid = grid;
        equations = new PowerFlowEquations(grid);
        var couplings = equations.Branches.Select(link => (link.From, link.To))
            .Where(link => equations.AngleIsFree(link.From) && equations.AngleIsFree(link.To));
        jacobian = new BlockLu(new EliminationOrder(grid.Buses.Count, couplings));
    }

    /// <summary>Starts from the buses' own voltages and, if that fails, from those of the grid without load.</summary>
    public static PowerFlowResult Solve(Grid grid)
    {
        var flow = new NewtonPowerFlow(grid);
        Func<(double[] Magnitudes, double[] AnglesRad)>[] starts = [flow.GivenVoltages, flow.NoLoadVoltages];

        // Flat angles across a vector group's 30° or 150° can lead Newton to a solution at low voltage.
        if (flow.equations.Branches.Any(link => Math.Abs(link.Branch.ShiftDeg) >= 25))
        {
            starts = [.. starts.OrderBy(start => flow.TotalMismatch(start()))];
        }

        var first = flow.Iterate(starts[0]());
        return first.Converged || flow.Iterate(starts[1]()) is not { Converged: true } second ? first : second;
    }

    private PowerFlowResult Iterate((double[] Magnitudes, double[] AnglesRad) voltages)
    {
        var (best, least) = (voltages, double.PositiveInfinity);
        for (var iteration = 0; ; iteration++)
        {
            var mismatch = equations.Mismatch(voltages.Magnitudes, voltages.AnglesRad);
            var largest = mismatch.Aggregate(0.0, (worst, value) => Math.Max(worst, value.Magnitude));
            var converged = equations.IsWithin(mismatch, ToleranceMva / grid.BaseMva);
            (best, least) = largest < least ? (voltages, largest) : (best, least);
            if (!converged && (iteration == MaxIterations || !(largest < 1e6 * (1 + least))))
            {
                return Result(converged: false, iteration, best);
            }

            if (!converged || iteration == 0)
            {
                equations.FillJacobian(jacobian, voltages.Magnitudes, voltages.AnglesRad);
                jacobian.Factor();
            }

            var next = Step(voltages, mismatch);
            if (converged)
            {
                // Many small mismatches of one sign add up at the reference bus; a last step with the old factors removes them.
                var better = equations.IsWithin(equations.Mismatch(next.Magnitudes, next.AnglesRad), ToleranceMva / grid.BaseMva);
                return Result(converged: true, iteration, better ? next : voltages);
            }

            voltages = next;
        }
    }

    private (double[] Magnitudes, double[] AnglesRad) Step((double[] Magnitudes, double[] AnglesRad) from, Complex[] mismatch)
    {
        jacobian.Solve(mismatch);
        double[] magnitudes = [.. from.Magnitudes], angles = [.. from.AnglesRad];
        for (var bus = 0; bus < mismatch.Length; bus++)
        {
            var magnitude = magnitudes[bus] - magnitudes[bus] * mismatch[bus].Imaginary;
            angles[bus] -= mismatch[bus].Real + (magnitude < 0 ? Math.PI : 0);
            magnitudes[bus] = Math.Abs(magnitude);
        }

        return (magnitudes, angles);
    }

    private double TotalMismatch((double[] Magnitudes, double[] AnglesRad) voltages) =>
        equations.Mismatch(voltages.Magnitudes, voltages.AnglesRad).Sum(value => value.Magnitude);

    /// <summary>Where several generators hold one bus, the last one's setpoint counts, as in MATPOWER.</summary>
    private (double[] Magnitudes, double[] AnglesRad) GivenVoltages() => (
        [.. grid.Buses.Select((bus, k) => !bus.InService ? 0
            : equations.Roles[k] != BusType.Load && equations.Generators.Contains(k)
                ? grid.Generators[equations.Generators[k].Last()].VoltagePu
            : bus.VoltagePu)],
        [.. grid.Buses.Select(bus => bus.InService ? double.DegreesToRadians(bus.AngleDeg) : 0)]);

    /// <summary>Carries each reference bus's voltage outwards along a tree, through the taps and shifts.</summary>
    private (double[] Magnitudes, double[] AnglesRad) NoLoadVoltages()
    {
        var (magnitudes, angles) = GivenVoltages();
        var references = Enumerable.Range(0, angles.Length).Where(bus => equations.Roles[bus] == BusType.Reference);
        foreach (var (near, far, branch, sign) in grid.Walk(references))
        {
            angles[far] = angles[near] + sign * double.DegreesToRadians(branch.ShiftDeg);
            if (equations.Roles[far] == BusType.Load)
            {
                magnitudes[far] = magnitudes[near] * Math.Pow(branch.TapRatio, sign);
            }
        }

        return (magnitudes, angles);
    }

    private PowerFlowResult Result(bool converged, int iterations, (double[] Magnitudes, double[] AnglesRad) voltages)
    {
        var (magnitudes, angles) = voltages;
        var worst = equations.Mismatch(magnitudes, angles).Select(value => value.Magnitude).Index().MaxBy(bus => bus.Item);
        var state = GridState.Of(grid, magnitudes, Array.ConvertAll(angles, double.RadiansToDegrees));
        var outputs = GeneratorShares.Of(grid, equations, equations.Imbalance(magnitudes, angles));
        return new PowerFlowResult(
            converged, iterations, worst.Item * grid.BaseMva, state, outputs)
        { MismatchBus = grid.Buses[worst.Index].Number };
    }
}
