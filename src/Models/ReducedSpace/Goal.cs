using FlexSim.Models.Flexibility;

namespace FlexSim.Models.ReducedSpace;

internal enum AxisRole
{
    /// <summary>The axis may take any value.</summary>
    Free,

    /// <summary>x = Target + t·Step on this axis.</summary>
    Held,

    /// <summary>The distance (x − Target) / Scale on these axes is to be least.</summary>
    Drawn,
}

/// <summary>One OPF over the state x = (p, q, v) of the PCC.</summary>
internal readonly record struct Goal
{
    public PccPoint Target { get; private init; }

    /// <summary>The direction along which t is to be largest; zero when the goal is no ray.</summary>
    public PccPoint Step { get; private init; }

    /// <summary>Weights·x is to be largest.</summary>
    public PccPoint Weights { get; private init; }

    /// <summary>The unit of distance on each axis; 0 on an axis that is held, infinite on one that is free.</summary>
    public PccPoint Scale { get; private init; }

    /// <summary>Whether the units' cost is to be least.</summary>
    public bool Cheapest { get; private init; }

    /// <summary>
    /// Above 0 for a goal with prices: the cost per hour that counts as 1. Weights are then prices, and a drawn axis adds half
    /// its squared distance to the cost.
    /// </summary>
    public double CostScale { get; private init; }

    public bool IsPriced => CostScale > 0;

    public bool IsRay => Step != default;

    public bool IsProjection =>
        !IsPriced && (Role(0) == AxisRole.Drawn || Role(1) == AxisRole.Drawn || Role(2) == AxisRole.Drawn);

    public static Goal Extreme(PccPoint weights) =>
        new() { Weights = weights, Scale = new(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity) };

    public static Goal Ray(PccPoint origin, PccPoint step) => new() { Target = origin, Step = step };

    /// <summary>A ray over the axes that are 1 in <paramref name="held"/>. The others take any value.</summary>
    public static Goal Ray(PccPoint origin, PccPoint step, PccPoint held) => Ray(origin, step * held) with
    {
        Scale = new(held.P > 0 ? 0 : double.PositiveInfinity, held.Q > 0 ? 0 : double.PositiveInfinity, 0),
    };

    public static Goal Nearest(PccPoint target, PccPoint scale) => new() { Target = target, Scale = scale };

    public static Goal LeastCost(PccPoint x) => new() { Target = x, Cheapest = true };

    /// <summary>Least cost − prices·x + ½·Σ penalty·(x − target)². An infinite penalty holds its axis.</summary>
    public static Goal Priced(PccPoint prices, PccPoint target, PccPoint penalty, double costScale) => new()
    {
        Weights = prices,
        Target = target,
        Scale = new(Math.Sqrt(costScale / penalty.P), Math.Sqrt(costScale / penalty.Q), Math.Sqrt(costScale / penalty.V)),
        Cheapest = true,
        CostScale = costScale,
    };

    public AxisRole Role(int axis) =>
        Scale[axis] == 0 ? AxisRole.Held : double.IsInfinity(Scale[axis]) ? AxisRole.Free : AxisRole.Drawn;

    /// <summary>The distance from the target along the drawn axes.</summary>
    public double Distance(PccPoint x)
    {
        var sum = 0.0;
        for (var axis = 0; axis < 3; axis++)
        {
            var miss = Role(axis) == AxisRole.Drawn ? (x[axis] - Target[axis]) / Scale[axis] : 0;
            sum += miss * miss;
        }

        return Math.Sqrt(sum);
    }
}
