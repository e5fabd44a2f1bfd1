namespace FlexSim.Models.Flexibility;

/// <summary>A box of PCC states, with the coordinates z that map it to the cube from −1 to 1.</summary>
internal readonly record struct Box(PccPoint Min, PccPoint Max)
{
    public PccPoint Width => Max - Min;

    public PccPoint Center => 0.5 * (Min + Max);

    /// <summary>Half the width, or 1 on an axis of no width.</summary>
    public PccPoint Scale => new(Half(0), Half(1), Half(2));

    public static Box Around(IEnumerable<PccPoint> points)
    {
        PccPoint min = new(double.MaxValue, double.MaxValue, double.MaxValue), max = -1 * min;
        foreach (var x in points)
        {
            min = new PccPoint(Math.Min(min.P, x.P), Math.Min(min.Q, x.Q), Math.Min(min.V, x.V));
            max = new PccPoint(Math.Max(max.P, x.P), Math.Max(max.Q, x.Q), Math.Max(max.V, x.V));
        }

        return new Box(min, max);
    }

    public bool HasWidth(int axis) => Max[axis] > Min[axis];

    public PccPoint ToZ(PccPoint x) => (x - Center) / Scale;

    /// <summary>The state at z. On an axis of no width it is the box's one value.</summary>
    public PccPoint ToX(PccPoint z) => Center + 0.5 * Width * z;

    public Box With(int axis, double min, double max) => new(Min.With(axis, min), Max.With(axis, max));

    /// <summary>The offer of the whole box at no cost.</summary>
    public Offer ToOffer() => new(Min, Max, Center, Scale);

    private double Half(int axis) => HasWidth(axis) ? (Max[axis] - Min[axis]) / 2 : 1;
}
