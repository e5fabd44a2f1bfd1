using System.Numerics;

namespace FlexSim.Models.Grids;

/// <summary>A solved operating point. The lists follow the grid's own; parts out of service hold zeros.</summary>
/// <param name="VoltagePu">Voltage magnitude by bus.</param>
/// <param name="AngleDeg">Voltage angle by bus.</param>
/// <param name="FromFlows">Power into each branch at its from end.</param>
/// <param name="ToFlows">Power into each branch at its to end.</param>
internal sealed record GridState(
    IReadOnlyList<double> VoltagePu, IReadOnlyList<double> AngleDeg, IReadOnlyList<Power> FromFlows, IReadOnlyList<Power> ToFlows)
{
    /// <summary>By branch, the voltages at its two ends if its limit is on current; null in a grid without such limits.</summary>
    private (double From, double To)?[]? EndVoltagesPu { get; init; }

    public double LossesMw => FromFlows.Zip(ToFlows, (from, to) => from.PMw + to.PMw).Sum();

    /// <summary>Adds the branch flows that follow from the voltages.</summary>
    public static GridState Of(Grid grid, IReadOnlyList<double> voltagePu, IReadOnlyList<double> angleDeg)
    {
        var index = grid.IndexBuses();
        var fromFlows = new Power[grid.Branches.Count];
        var toFlows = new Power[grid.Branches.Count];
        var ends = grid.Branches.Any(branch => branch.LimitsCurrent) ? new (double, double)?[grid.Branches.Count] : null;
        foreach (var (k, branch) in grid.Branches.Index())
        {
            int from = index[branch.FromBus], to = index[branch.ToBus];
            if (branch.InService && grid.Buses[from].InService && grid.Buses[to].InService)
            {
                var flows = branch.Flows(Phasor(from), Phasor(to));
                (fromFlows[k], toFlows[k]) = (InMva(flows.From), InMva(flows.To));
                ends?[k] = branch.LimitsCurrent ? (voltagePu[from], voltagePu[to]) : null;
            }
        }

        return new GridState(voltagePu, angleDeg, fromFlows, toFlows) { EndVoltagesPu = ends };

        Complex Phasor(int bus) => Complex.FromPolarCoordinates(voltagePu[bus], double.DegreesToRadians(angleDeg[bus]));

        Power InMva(Complex perUnit) => new(perUnit.Real * grid.BaseMva, perUnit.Imaginary * grid.BaseMva);
    }

    /// <summary>
    /// What a branch's rating limits, at its more heavily loaded end: the apparent power, or the current as MVA at 1 pu.
    /// </summary>
    public double FlowMva(int branch)
    {
        var (from, to) = EndVoltagesPu?[branch] ?? (1, 1);
        return Math.Max(
            double.Hypot(FromFlows[branch].PMw, FromFlows[branch].QMvar) / from,
            double.Hypot(ToFlows[branch].PMw, ToFlows[branch].QMvar) / to);
    }
}
