using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

internal enum Shape
{
    Pv,
    Wind,
    Machine,
    Inverter,
    FourQuadrant,
    Box,
    Circle,
}

/// <summary>The named capabilities, each scaled so that its largest active power is the rating.</summary>
internal static class Shapes
{
    public static Capability Of(Shape shape, double ratingMw, bool hasStorage) => shape switch
    {
        // A power factor of 0.9 at any output.
        Shape.Pv => Polygon(ratingMw, (0, 0), (1, -0.48), (1, 0.48)),

        // Full reactive range from a fifth of the rating on.
        Shape.Wind => Polygon(ratingMw, (0, 0), (0.2, -0.33), (1, -0.33), (1, 0.41), (0.2, 0.41)),

        // A least output, and the field and stability limits of a synchronous machine.
        Shape.Machine => Polygon(ratingMw, (0.2, -0.4), (0.8, -0.4), (1, -0.2), (1, 0.45), (0.6, 0.68), (0.2, 0.75)),
        Shape.Inverter => Polygon(ratingMw, (0, -0.6), (0.8, -0.6), (1, -0.2), (1, 0.2), (0.8, 0.6), (0, 0.6)),
        Shape.FourQuadrant => Polygon(
            ratingMw, (-1, -0.4), (-0.4, -1), (0.4, -1), (1, -0.4), (1, 0.4), (0.4, 1), (-0.4, 1), (-1, 0.4)),
        Shape.Box => Capability.Box(0, ratingMw, -ratingMw / 2, ratingMw / 2),
        Shape.Circle => Capability.Box(hasStorage ? -ratingMw : 0, ratingMw, -ratingMw, ratingMw, radiusMva: ratingMw),
        _ => throw new ArgumentOutOfRangeException(nameof(shape)),
    };

    private static Capability Polygon(double ratingMw, params (double P, double Q)[] corners) =>
        new(corners.Select(corner => new Power(corner.P * ratingMw, corner.Q * ratingMw)));
}
