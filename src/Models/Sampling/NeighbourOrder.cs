using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Sampling;

/// <summary>Sorts points along a Hilbert curve, so that each is near the one before.</summary>
internal static class NeighbourOrder
{
    private const int Bits = 8;

    public static int[] Of(PccPoint[] points)
    {
        int[] order = [.. Enumerable.Range(0, points.Length)];
        if (points.Length > 8)
        {
            var box = Box.Around(points);
            var cells = ((1 << Bits) - 1) / Math.Max(1e-300, Math.Max(box.Width.P, Math.Max(box.Width.Q, box.Width.V)));
            Array.Sort([.. order.Select(i => (long)Index(cells * (points[i] - box.Min)) << 32 | (uint)i)], order);
        }

        return order;
    }

    /// <summary>At each level, undoes the turn and mirror of the enclosing octant; the bits then form a Gray code.</summary>
    private static int Index(PccPoint cell)
    {
        Span<int> axes = [(int)cell.P, (int)cell.Q, (int)cell.V];
        int index = 0, parity = 0;
        for (var bit = 1 << (Bits - 1); bit > 0; bit >>= 1)
        {
            for (var axis = 0; axis < 3; axis++)
            {
                var set = (axes[axis] & bit) != 0;
                var swap = set ? 0 : (axes[0] ^ axes[axis]) & (bit - 1);
                axes[0] ^= set ? bit - 1 : swap;
                axes[axis] ^= swap;
                parity ^= set ? 1 : 0;
                index = index << 1 | parity;
            }
        }

        return index;
    }
}
