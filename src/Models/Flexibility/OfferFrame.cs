namespace FlexSim.Models.Flexibility;

/// <summary>
/// Coordinates y in which a region is about as wide as the cube from −1 to 1, however thin or bent it is in p, q and v. One of
/// p and q is a multiple of its own y plus a polynomial of y_v; the other is a multiple of its own y plus a polynomial of the
/// other two. An axis without that multiple is not free: it follows from the others, and its y is 0.
/// </summary>
/// <param name="P">p in MW as a function of y.</param>
/// <param name="Q">q in Mvar as a function of y.</param>
/// <param name="MinPu">The voltage at y_v = −1.</param>
/// <param name="MaxPu">The voltage at y_v = 1.</param>
internal sealed record OfferFrame(Polynomial P, Polynomial Q, double MinPu, double MaxPu)
{
    /// <summary>What 1 of each y stands for on its own axis.</summary>
    public PccPoint Scale { get; } = new(
        P.Terms.Where(term => term is { I: 1, J: 0, K: 0 }).Sum(term => term.Coefficient),
        Q.Terms.Where(term => term is { I: 0, J: 1, K: 0 }).Sum(term => term.Coefficient),
        (MaxPu - MinPu) / 2);

    /// <summary>The power axis that the other one may depend on.</summary>
    public int Leading { get; } = P.Terms.Any(term => term.J > 0) ? 1 : 0;

    /// <summary>1 on each axis that the TSO may choose, 0 on the others.</summary>
    public PccPoint Free => new(Math.Sign(Scale.P), Math.Sign(Scale.Q), Math.Sign(Scale.V));

    /// <summary>Whether the frame follows a curve in p and q, as it does for a sliver.</summary>
    public bool IsBent { get; } = P.Terms.Any(term => term.J > 1) || Q.Terms.Any(term => term.I > 1);

    public Polynomial this[int axis] => axis == 0 ? P : Q;

    public PccPoint ToX(PccPoint y) => new(P.At(y), Q.At(y), (MinPu + MaxPu) / 2 + Scale.V * y.V);

    /// <summary>The y of a state's free axes.</summary>
    public PccPoint ToY(PccPoint x)
    {
        var y = new PccPoint(0, 0, Scale.V > 0 ? (x.V - (MinPu + MaxPu) / 2) / Scale.V : 0);
        for (var step = 0; step < 2; step++)
        {
            var axis = (Leading + step) % 2;
            y = Scale[axis] > 0 ? y.With(axis, (x[axis] - this[axis].At(y)) / Scale[axis]) : y;
        }

        return y;
    }

    /// <summary>Takes a gradient per MW, Mvar and pu to one in y.</summary>
    public PccPoint SlopeInY(PccPoint y, PccPoint gradient) =>
        gradient.P * P.Slope(y) + gradient.Q * Q.Slope(y) + PccPoint.Axis(2, gradient.V * Scale.V);

    /// <summary>The inverse of <see cref="SlopeInY"/>, for a frame that is free in p and q.</summary>
    public PccPoint SlopeInX(PccPoint y, PccPoint slope)
    {
        PccPoint ofP = P.Slope(y), ofQ = Q.Slope(y);
        var determinant = ofP.P * ofQ.Q - ofP.Q * ofQ.P;
        double p = (slope.P * ofQ.Q - slope.Q * ofQ.P) / determinant, q = (slope.Q * ofP.P - slope.P * ofP.Q) / determinant;
        return new PccPoint(p, q, Scale.V > 0 ? (slope.V - p * ofP.V - q * ofQ.V) / Scale.V : 0);
    }
}
