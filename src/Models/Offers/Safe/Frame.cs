using System.Runtime.CompilerServices;
using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using MathNet.Numerics.LinearAlgebra;

namespace FlexSim.Models.Offers.Safe;

/// <summary>
/// Coordinates y in which a region is about as wide as the cube in every direction, however thin a wedge it is in its box.
/// Margins and distances are measured in y. The map is z = Center + S·y with S symmetric.
/// </summary>
internal sealed class Frame
{
    /// <summary>No direction is taken to be thinner than this share of the box.</summary>
    private const double Thinnest = 1e-3;

    private readonly (PccPoint P, PccPoint Q, PccPoint V) spread, inverse;

    /// <summary>The frame in which some of a region's corners have unit covariance.</summary>
    /// <param name="corners">The corners, in z.</param>
    /// <param name="axes">1 on each axis that the region extends in, 0 on the others.</param>
    public Frame(IReadOnlyList<PccPoint> corners, PccPoint axes)
    {
        Axes = axes;
        var center = Center = 1.0 / corners.Count * corners.Aggregate((a, b) => a + b) * axes;
        var covariance = Matrix<double>.Build.Dense(3, 3, (i, j) =>
            axes[i] * axes[j] > 0 ? corners.Average(z => (z[i] - center[i]) * (z[j] - center[j])) : i == j ? 1 : 0);
        var eigen = covariance.Evd(Symmetricity.Symmetric);
        double[] widths = [.. eigen.EigenValues.Select(value => Math.Sqrt(Math.Max(value.Real, Thinnest * Thinnest)))];
        (spread, inverse) = (Rows(widths), Rows([.. widths.Select(width => 1 / width)]));

        (PccPoint, PccPoint, PccPoint) Rows(double[] diagonal)
        {
            var m = eigen.EigenVectors * Matrix<double>.Build.DenseOfDiagonalArray(diagonal) * eigen.EigenVectors.Transpose();
            return (new(m[0, 0], m[0, 1], m[0, 2]), new(m[1, 0], m[1, 1], m[1, 2]), new(m[2, 0], m[2, 1], m[2, 2]));
        }
    }

    public PccPoint Center { get; }

    public PccPoint Axes { get; }

    /// <summary>The six planes of the box, over y.</summary>
    public IEnumerable<Plane> BoxFaces =>
        Enumerable.Range(0, 6).Select(face => ToY(new Plane(-1, PccPoint.Axis(face / 2, face % 2 * 2 - 1))));

    public PccPoint ToZ(PccPoint y) => Center + Spread(y);

    public PccPoint ToY(PccPoint z) => Gather(z - Center);

    /// <summary>Takes a step from y to z, or a gradient from z to y.</summary>
    public PccPoint Spread(PccPoint a) => Times(spread, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PointLanes ToZ(in PointLanes y) => PointLanes.All(Center) + Spread(y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PointLanes Spread(in PointLanes a) => new(a.Dot(spread.P), a.Dot(spread.Q), a.Dot(spread.V));

    /// <summary>Takes a step from z to y, or a gradient from y to z.</summary>
    public PccPoint Gather(PccPoint a) => Times(inverse, a);

    /// <summary>A plane over y as one over z, with a unit gradient.</summary>
    public Plane ToZ(Plane plane)
    {
        var gradient = Gather(plane.Gradient) * Axes;
        return new Plane((plane.Constant - gradient.Dot(Center)) / gradient.Length, gradient.Unit());
    }

    /// <summary>A plane over z as one over y, with a unit gradient.</summary>
    public Plane ToY(Plane plane)
    {
        var gradient = Spread(plane.Gradient);
        return new Plane(plane.At(Center) / gradient.Length, gradient.Unit());
    }

    private static PccPoint Times(in (PccPoint P, PccPoint Q, PccPoint V) rows, PccPoint a) =>
        new(rows.P.Dot(a), rows.Q.Dot(a), rows.V.Dot(a));
}
