using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <summary>Checks a polygon as a user lists it.</summary>
internal static class Outline
{
    /// <summary>The sine of the smallest turn that counts as a corner.</summary>
    private const double Straight = 1e-9;

    /// <summary>
    /// The true corners, without repeats and points along an edge; null, with the corner at fault, unless it is convex.
    /// </summary>
    public static List<Power>? Simplify(IReadOnlyList<Power> listed, out Power fault)
    {
        fault = default;
        List<Power> points = [.. listed.Where((point, i) => point != listed[(i + 1) % listed.Count])];
        if (points.Count < 3)
        {
            return points.Count == 0 ? [listed[0]] : points;
        }

        var turns = points.Select(
            (point, i) => Turn(points[(i + points.Count - 1) % points.Count], point, points[(i + 1) % points.Count])).ToList();
        if (turns.All(turn => Math.Abs(Math.Sin(turn)) <= Straight))
        {
            var along = points.OrderBy(point => point.PMw).ThenBy(point => point.QMvar).ToList();
            return [along[0], along[^1]];
        }

        // A convex outline turns one way only, never straight back, and once around in all.
        var direction = turns.Sum() < 0 ? -1 : 1;
        var turned = 0.0;
        foreach (var (point, turn) in points.Zip(turns))
        {
            turned += direction * turn;
            if (direction * turn < -Straight || Math.Abs(turn) > Math.PI - Straight || turned > Math.Tau + 1e-6)
            {
                fault = point;
                return null;
            }
        }

        return [.. points.Where((_, i) => Math.Abs(turns[i]) > Straight)];
    }

    /// <summary>The change of direction at b on the way from a to c, in radians, positive to the left.</summary>
    private static double Turn(Power a, Power b, Power c)
    {
        double inP = b.PMw - a.PMw, inQ = b.QMvar - a.QMvar, outP = c.PMw - b.PMw, outQ = c.QMvar - b.QMvar;
        return Math.Atan2(inP * outQ - inQ * outP, inP * outP + inQ * outQ);
    }
}
