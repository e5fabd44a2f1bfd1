using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Pieces;

/// <summary>A point on the surface of a region, and the one, two or three pieces that meet there.</summary>
internal readonly record struct SurfacePoint(PccPoint At, Piece[] Pieces)
{
    /// <summary>A piece this near to 0 counts as 0.</summary>
    public const double Exact = 1e-10;

    /// <summary>The nearest point at which some pieces are 0, by Newton's method; null if none is within a distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PccPoint? Settle(PccPoint from, ReadOnlySpan<Piece> on, double within)
    {
        var y = from;
        Span<Plane> planes = stackalloc Plane[3];
        for (var count = 0; count < 8 && (y - from).Length <= within; count++)
        {
            var miss = 0.0;
            for (var k = 0; k < on.Length; k++)
            {
                planes[k] = on[k].Near(y);
                miss = Math.Max(miss, Math.Abs(planes[k].Constant));
            }

            if (miss < Exact)
            {
                return y;
            }

            var (a, b) = (planes[0], planes[1]);
            y += (on.Length == 1
                ? -a.Constant / a.Gradient.Dot(a.Gradient) * a.Gradient
                : Plane.Meet(a, b, on.Length == 3 ? planes[2] : new Plane(0, a.Gradient.Cross(b.Gradient).Unit())))
                ?? PccPoint.Axis(0, double.NaN);
        }

        return null;
    }

    /// <summary>The part of a direction that stays on this point's face or edge; nothing at a corner.</summary>
    public PccPoint Along(PccPoint direction)
    {
        var normal = Pieces[0].Near(At).Gradient.Unit();
        var edge = Pieces.Length == 2 ? normal.Cross(Pieces[1].Near(At).Gradient).Unit() : default;
        return Pieces.Length == 1 ? direction - direction.Dot(normal) * normal : direction.Dot(edge) * edge;
    }
}
