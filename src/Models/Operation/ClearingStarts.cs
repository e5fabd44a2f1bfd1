using FlexSim.Models.Flexibility;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Operation;

/// <summary>Other points for a clearing to start from, found from an offer alone.</summary>
internal static class ClearingStarts
{
    private const int Draws = 400, Directions = 64;

    /// <summary>
    /// A point that an offer holds: first the one nearest to where a solve gave up, then the same at that voltage, then any.
    /// </summary>
    public static PccPoint? Held(Offer offer, PccPoint failed, int attempt)
    {
        var weights = attempt == 1 ? new PccPoint(0.1, 0.1, 1) : new PccPoint(1, 1, 1);
        var points = OfferedPoints.Inside(offer, Draws, new Random(attempt));
        return points.Length == 0 ? null : attempt > 1 ? points[0] : points.MinBy(x => ((x - failed) / offer.Scale * weights).Length);
    }

    /// <summary>
    /// Below zero, a price rewards losses, and an offer has a local optimum at each end of its import side. This finds a point of
    /// its outline at the setpoint's voltage that is cheaper at the setpoint's prices; null if there is none.
    /// </summary>
    public static PccPoint? Cheaper(Offer offer, ClearedSetpoint setpoint)
    {
        var prices = new PccPoint(setpoint.Price.PerMwh, setpoint.Price.PerMvarh, 0);
        if (offer.Shape is not { Frame: var frame } shape || prices.P >= 0)
        {
            return null;
        }

        var landed = frame.ToY(setpoint.Point);
        var middle = shape.Inside with { V = landed.V };
        if (shape.Excess(middle) > 0)
        {
            return null;
        }

        var best = Designs.Directions(Directions, new PccPoint(1, 1, 0)).Select(way => Outline(way * frame.Free)).MinBy(Objective);
        return Objective(best) < Objective(landed) - 1e-4 * Math.Abs(prices.P) * frame.Scale.P
            ? frame.ToX(best + 1e-3 * (middle - best))
            : null;

        double Objective(PccPoint y) => shape.CostPerHour(y) - prices.Dot(frame.ToX(y));

        PccPoint Outline(PccPoint way)
        {
            var length = 0.0;
            for (var step = 1.5; step > 1e-4; step /= 2)
            {
                length += shape.Excess(middle + (length + step) * way) <= 0 ? step : 0;
            }

            return middle + length * way;
        }
    }
}
