using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Models.Operation;

/// <summary>
/// What a feeder exchanges once its units are set. The TSO must be free to move the PCC's voltage when it rebalances, so this
/// also says how far it may, and how losses and loads then follow: by slope·δ + bend·δ² for a change δ.
/// </summary>
/// <param name="Point">The state of the PCC.</param>
/// <param name="MinPu">The lowest voltage at which the feeder holds its limits.</param>
/// <param name="MaxPu">The highest.</param>
internal sealed record FixedExchange(PccPoint Point, double MinPu, double MaxPu)
{
    /// <summary>Half of what the audit allows, which leaves the other half to the TSO's solver.</summary>
    private const double RoomPu = Audit.TolerancePu / 2;

    /// <summary>The step of the differences: about as far as a rebalancing moves a voltage.</summary>
    private const double StepPu = 0.01;

    /// <summary>How finely the range is found; well inside <see cref="RoomPu"/>.</summary>
    private const double ResolutionPu = 1e-5;

    public Power Slope { get; init; }

    public Power Bend { get; init; }

    /// <summary>
    /// The exchange at a voltage or, if that breaks a limit, at the nearest that breaks none. If every voltage does, the range
    /// is the PCC's own. Null without a power flow.
    /// </summary>
    public static (FixedExchange Exchange, GridState State)? Of(Feeder feeder, IReadOnlyList<Power> outputs, double voltagePu)
    {
        var (lowPu, highPu) = (Math.Clamp(feeder.Pcc.MinVoltagePu, 0.5, 1.5), Math.Clamp(feeder.Pcc.MaxVoltagePu, 0.5, 1.5));
        var (insidePu, excess) = (voltagePu, Excess(voltagePu));
        if (excess > Audit.TolerancePu)
        {
            excess = Excess(insidePu = Least(Excess, lowPu, highPu));
        }

        if (excess <= Audit.TolerancePu)
        {
            (lowPu, highPu) = (Edge(Math.Min(lowPu, insidePu)), Edge(Math.Max(highPu, insidePu)));
        }

        voltagePu = Math.Clamp(voltagePu, lowPu, highPu);
        if (Flow(voltagePu) is not { } state)
        {
            return null;
        }

        var at = FeederFlow.Export(feeder, outputs, state);
        Power above = Change(StepPu) ?? default, below = Change(-StepPu) ?? new Power(-above.PMw, -above.QMvar);
        return (new FixedExchange(new PccPoint(at.PMw, at.QMvar, voltagePu), lowPu, highPu)
        {
            Slope = new Power((above.PMw - below.PMw) / (2 * StepPu), (above.QMvar - below.QMvar) / (2 * StepPu)),
            Bend =
                new Power((above.PMw + below.PMw) / (2 * StepPu * StepPu), (above.QMvar + below.QMvar) / (2 * StepPu * StepPu)),
        }, state);

        GridState? Flow(double pu) =>
            NewtonPowerFlow.Solve(feeder.Grid with { Buses = FeederFlow.Buses(feeder, outputs, pu, feeder.Pcc.AngleDeg) })
                is { Converged: true } flow ? flow.State : null;

        Power? Change(double byPu) => Flow(voltagePu + byPu) is { } other
            ? FeederFlow.Export(feeder, outputs, other).Plus(new Power(-at.PMw, -at.QMvar))
            : null;

        double Excess(double pu) => Flow(pu) is { } flow
            ? LimitCheck.Network(feeder.Grid, flow, null, 0).Select(limit => limit.ExcessPu).DefaultIfEmpty().Max()
            : double.PositiveInfinity;

        double Edge(double farPu)
        {
            var (nearPu, allowed) = (insidePu, Math.Max(RoomPu, excess));
            for (var pu = farPu; Math.Abs(farPu - nearPu) > ResolutionPu; pu = (nearPu + farPu) / 2)
            {
                (nearPu, farPu) = Excess(pu) <= allowed ? (pu, farPu) : (nearPu, pu);
            }

            return nearPu;
        }
    }

    /// <summary>The two curves as a flat offer that costs nothing, in a box that only the voltages bind.</summary>
    public Offer AsOffer()
    {
        var widthPu = MaxPu > MinPu ? MaxPu - MinPu : 1;
        var reach = 2 * widthPu * (double.Hypot(Slope.PMw, Slope.QMvar) + widthPu * double.Hypot(Bend.PMw, Bend.QMvar))
            + 0.1 * double.Hypot(Point.P, Point.Q) + 1e-3;
        var scale = new PccPoint(reach, reach, widthPu);
        return new Offer((Point - scale) with { V = MinPu }, (Point + scale) with { V = MaxPu }, Point, scale)
        {
            Equalities =
                [Curve(new Term(1, 0, 0, -1), Slope.PMw, Bend.PMw), Curve(new Term(0, 1, 0, -1), Slope.QMvar, Bend.QMvar)],
        };

        Polynomial Curve(Term dependent, double slope, double bend) =>
            new([dependent, new Term(0, 0, 1, slope * widthPu / reach), new Term(0, 0, 2, bend * widthPu * widthPu / reach)]);
    }

    /// <summary>Where a function that falls and then rises is least. A tie goes up, away from a collapse.</summary>
    private static double Least(Func<double, double> excess, double lowPu, double highPu)
    {
        while (highPu - lowPu > ResolutionPu)
        {
            double leftPu = (2 * lowPu + highPu) / 3, rightPu = (lowPu + 2 * highPu) / 3, right = excess(rightPu);
            (lowPu, highPu) = right == 0 ? (rightPu, rightPu) : excess(leftPu) < right ? (lowPu, rightPu) : (leftPu, highPu);
        }

        return highPu;
    }
}
