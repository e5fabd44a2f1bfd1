using FlexSim.Models.Flexibility;
using FlexSim.Models.Pieces;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Operation;

/// <summary>Other points for a clearing to start from, found from an offer alone.</summary>
internal static class ClearingStarts
{
    private const int Draws = 400, Directions = 48, Dips = 2;

    /// <summary>A saving below this share of the prices times the region's half-widths is not worth another solve.</summary>
    private const double LeastGain = 2e-4;

    /// <summary>
    /// A point that an offer holds: first the one nearest to where a solve gave up, then the same at that voltage, then any.
    /// </summary>
    public static PccPoint? Held(Offer offer, PccPoint failed, int attempt)
    {
        var weights = attempt == 1 ? new PccPoint(0.1, 0.1, 1) : new PccPoint(1, 1, 1);
        var points = OfferedPoints.Inside(offer, Draws, new Random(attempt));
        return points.Length == 0 ? null
            : attempt > 1 ? points[0]
            : points.MinBy(x => ((x - failed) / offer.Scale * weights).Length);
    }

    /// <summary>
    /// An offer need not be convex: below zero a price rewards losses, and a cost of cubics can ripple. This lands at the
    /// setpoint's prices and voltage, from the best points of the outline and from both ends of the merit order. It returns a
    /// landing that is clearly cheaper, if there is one.
    /// </summary>
    public static PccPoint? Cheaper(Offer offer, ClearedSetpoint setpoint)
    {
        if (offer.Shape is not { Frame: var frame } shape || frame.Free is { P: 0, Q: 0 })
        {
            return null;
        }

        var (prices, taker) = (new PccPoint(setpoint.Price.PerMwh, setpoint.Price.PerMvarh, 0), PriceTaker.Of(shape));
        var landed = frame.ToY(setpoint.Point);
        var middle = shape.Inside with { V = landed.V };
        if (taker.ExcessAt(middle) > 0)
        {
            return null;
        }

        PccPoint[] outline = [.. Enumerable.Range(0, Directions).Select(k => Outline(Math.SinCos(Math.Tau * k / Directions)))];
        var values = Array.ConvertAll(outline, Objective);
        var dips = Enumerable.Range(0, Directions)
            .Where(k => values[k] <= values[(k + 1) % Directions] && values[k] <= values[(k + Directions - 1) % Directions])
            .OrderBy(k => values[k]).Take(Dips).Select(k => outline[k]);
        var best = dips.Append(outline.MaxBy(Earning)).Append(outline.MinBy(Earning))
            .SelectMany(y => new[] { y, taker.Land(prices, y) ?? y }).MinBy(Objective);
        var stake = Math.Abs(prices.P) * frame.Scale.P + Math.Abs(prices.Q) * frame.Scale.Q;
        return Objective(best) < Objective(landed) - LeastGain * stake ? frame.ToX(best + 1e-3 * (middle - best)) : null;

        double Objective(PccPoint y) => taker.CostAt(y) - Earning(y);

        double Earning(PccPoint y) => prices.Dot(frame.ToX(y));

        PccPoint Outline((double Sin, double Cos) angle)
        {
            var (way, length) = (new PccPoint(angle.Cos, angle.Sin, 0) * frame.Free, 0.0);
            for (var step = 1.5; step > 1e-3; step /= 2)
            {
                var y = middle + (length + step) * way;
                length += Math.Abs(y.P) <= 1 && Math.Abs(y.Q) <= 1 && taker.ExcessAt(y) <= 0 ? step : 0;
            }

            return middle + length * way;
        }
    }
}
