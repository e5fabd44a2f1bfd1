namespace FlexSim.Models.ReducedSpace;

/// <summary>
/// The linearised constraints value + gradient·d of a quadratic program. The first <see cref="Equalities"/> are to be 0,
/// the others at most 0. Each gives way by its softness times its multiplier, so that the program always has a solution.
/// </summary>
internal sealed class QpRows(int capacity, int width)
{
    /// <summary>The softness of a row that is meant to hold.</summary>
    public const double Hard = 1e-10;

    public int Count { get; set; }

    public int Equalities { get; set; }

    public int Capacity => capacity;

    /// <summary>Row by row, each as wide as u.</summary>
    public double[] Gradients { get; } = new double[capacity * width];

    /// <summary>The values at d = 0 before a solve, and at the solution after it.</summary>
    public double[] Values { get; } = new double[capacity];

    public double[] Softness { get; } = new double[capacity];

    public double[] Multipliers { get; } = new double[capacity];

    /// <summary>Whether each row is in the working set.</summary>
    public bool[] Working { get; } = new bool[capacity];

    public Span<double> Gradient(int row) => Gradients.AsSpan(row * width, width);

    /// <summary>Adds a row, whose gradient the caller writes.</summary>
    public int Add(double value, bool working, double softness = Hard)
    {
        (Values[Count], Working[Count], Softness[Count], Multipliers[Count]) = (value, working, softness, 0);
        return Count++;
    }
}
