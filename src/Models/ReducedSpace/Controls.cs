namespace FlexSim.Models.ReducedSpace;

/// <summary>A point u that is always within its <see cref="ControlSpace"/>, and the edges that each pair rests on.</summary>
internal sealed class Controls(ControlSpace space)
{
    public const int None = -1;

    public double[] U { get; } = new double[space.Width];

    /// <summary>The space's edges, with each circle replaced by its tangent nearest to the point.</summary>
    public Edge[] Edges { get; } = [.. space.Edges];

    /// <summary>The edge that each pair rests on, or <see cref="None"/>.</summary>
    public int[] First { get; } = new int[space.Pairs];

    /// <summary>The other edge of a pair that rests in a corner.</summary>
    public int[] Second { get; } = new int[space.Pairs];

    /// <summary>The multiplier of each pair's circle in the last quadratic program.</summary>
    public double[] CircleMultipliers { get; } = new double[space.Pairs];

    /// <summary>The point, and then each pair's edges and multiplier.</summary>
    public double[] Save()
    {
        var saved = GC.AllocateUninitializedArray<double>(U.Length + 3 * space.Pairs);
        U.CopyTo(saved, 0);
        for (int pair = 0, at = U.Length; pair < space.Pairs; pair++, at += 3)
        {
            (saved[at], saved[at + 1], saved[at + 2]) = (First[pair], Second[pair], CircleMultipliers[pair]);
        }

        return saved;
    }

    public void Restore(double[] saved)
    {
        saved.AsSpan(0, U.Length).CopyTo(U);
        for (int pair = 0, at = U.Length; pair < space.Pairs; pair++, at += 3)
        {
            (First[pair], Second[pair], CircleMultipliers[pair]) = ((int)saved[at], (int)saved[at + 1], saved[at + 2]);
            if (double.IsFinite(space.Radius[pair]))
            {
                RenewTangent(pair);
            }
        }
    }

    /// <summary>Finds the straight edges that each pair is on, after the point was set by hand.</summary>
    public void Settle()
    {
        for (var pair = 0; pair < space.Pairs; pair++)
        {
            (First[pair], Second[pair], CircleMultipliers[pair]) = (space.Pinned[pair] ? space.Start[pair] : None, None, 0);
            var end = space.Start[pair + 1] - (double.IsFinite(space.Radius[pair]) ? 1 : 0);
            for (var e = space.Start[pair]; e < end && Second[pair] == None; e++)
            {
                var (x, y, limit) = Edges[e];
                if (x * U[2 * pair] + y * U[2 * pair + 1] > limit - 1e-13
                    && (First[pair] == None || Math.Abs(x * Edges[First[pair]].Y - y * Edges[First[pair]].X) > 1e-6))
                {
                    (First[pair] == None ? First : Second)[pair] = e;
                }
            }
        }

        ReturnToCircles();
    }

    /// <summary>Pulls pairs that a step along a tangent took outside back onto their circles, and renews the tangents.</summary>
    /// <returns>The sum of the squared distances that they were pulled.</returns>
    public double ReturnToCircles()
    {
        var pulled = 0.0;
        for (var pair = 0; pair < space.Units; pair++)
        {
            var radius = space.Radius[pair];
            if (double.IsInfinity(radius))
            {
                continue;
            }

            var tangent = space.Start[pair + 1] - 1;
            ref double x = ref U[2 * pair], y = ref U[2 * pair + 1];
            var length = Math.Sqrt(x * x + y * y);
            if (length > radius)
            {
                pulled += (length - radius) * (length - radius);
                var (anchorX, anchorY) = Anchor(pair, tangent);
                double dx = x - anchorX, dy = y - anchorY, a = dx * dx + dy * dy, b = anchorX * dx + anchorY * dy;
                var room = Math.Max(0, radius * radius - anchorX * anchorX - anchorY * anchorY);
                var share = a > 0 ? (Math.Sqrt(b * b + a * room) - b) / a : 0;
                (x, y) = (anchorX + share * dx, anchorY + share * dy);
            }

            RenewTangent(pair);
        }

        return pulled;
    }

    private void RenewTangent(int pair)
    {
        double x = U[2 * pair], y = U[2 * pair + 1], length = Math.Sqrt(x * x + y * y), radius = space.Radius[pair];
        Edges[space.Start[pair + 1] - 1] = length > 0 ? new Edge(x / length, y / length, radius) : new Edge(1, 0, radius);
    }

    /// <summary>
    /// A point of the capability to pull towards. A pair on a straight edge stays on it, and joins the circle there.
    /// </summary>
    private (double X, double Y) Anchor(int pair, int tangent)
    {
        var straight = First[pair] == tangent ? Second[pair] : First[pair];
        (First[pair], Second[pair]) = (tangent, None);
        if (straight != None)
        {
            var (x, y, limit) = Edges[straight];
            if (Allows(pair, tangent, x * limit, y * limit) && Math.Abs(limit) < space.Radius[pair] * (1 - 1e-9))
            {
                Second[pair] = straight;
                return (x * limit, y * limit);
            }
        }

        return space.Anchors[pair];
    }

    private bool Allows(int pair, int tangent, double x, double y)
    {
        for (var e = space.Start[pair]; e < tangent; e++)
        {
            if (Edges[e].X * x + Edges[e].Y * y > Edges[e].Limit + 1e-12)
            {
                return false;
            }
        }

        return true;
    }
}
