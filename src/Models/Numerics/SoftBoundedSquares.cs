using System.Runtime.CompilerServices;

namespace FlexSim.Models.Numerics;

/// <summary>
/// Small least squares with soft bounds: minimises Σ weight·(row·x − target)² + Σ max(0, row·x − limit)² / softness. Bounds may
/// be added between solves. They are held through their multipliers, by Lawson and Hanson's active-set method.
/// </summary>
internal sealed class SoftBoundedSquares
{
    /// <summary>The length of a row, which has room for its target after the unknowns.</summary>
    public const int Width = 24;

    public const int MostBounds = 96;

    private const int MostHeld = 40;

    private readonly double[] normal = new double[Width * Width], factor = new double[Width * Width];
    private readonly double[] bounds = new double[MostBounds * Width], limits = new double[MostBounds];
    private readonly double[] softness = new double[MostBounds], multipliers = new double[MostBounds];
    private readonly double[] free = new double[Width], point = new double[Width];
    private readonly double[] gram = new double[MostHeld * MostHeld], trial = new double[MostHeld];
    private readonly List<int> held = [];
    private int size, factored;

    public int Bounds { get; private set; }

    public void Clear(int unknowns)
    {
        size = unknowns;
        Array.Clear(normal);
    }

    /// <summary>Adds a square. The row's entry after the unknowns is overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSquare(double[] row, double target, double weight)
    {
        var length = Simd.Pad(size + 1);
        row[size] = target;
        for (var a = 0; a < size; a++)
        {
            var first = a & -Simd.Lanes;
            Simd.AddScaled(ref normal[a * Width + first], weight * row[a], ref row[first], length - first);
        }
    }

    public void AddSquare(int unknown, double target, double weight)
    {
        normal[unknown * Width + unknown] += weight;
        normal[unknown * Width + size] += weight * target;
    }

    /// <summary>Ends the squares, as L·Lᵀ. From here on the unknowns are w = Lᵀ·x, in which the squares are a distance.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor()
    {
        Array.Clear(factor);
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                var rest = normal[j * Width + i] - Simd.Dot(ref factor[i * Width], ref factor[j * Width], Simd.Pad(j));

                // The floor under a pivot damps a direction that rounding has lost.
                factor[i * Width + j] =
                    j < i ? rest / factor[j * Width + j] : Math.Sqrt(Math.Max(rest, 1e-13 * normal[i * Width + i]));
            }

            free[i] = normal[i * Width + size];
        }

        Whiten(free);
        free.CopyTo(point, 0);
        held.Clear();
        (Bounds, factored) = (0, 0);
    }

    /// <summary>Asks for scale·row·x ≤ limit.</summary>
    public void AddBound(double[] row, double scale, double limit, double soft)
    {
        var bound = bounds.AsSpan(Bounds * Width, Width);
        for (var a = 0; a < size; a++)
        {
            bound[a] = scale * row[a];
        }

        Whiten(bound);
        (limits[Bounds], softness[Bounds], multipliers[Bounds]) =
            (limit, soft + 1e-12 * Simd.Dot(ref bound[0], ref bound[0], Width), 0);
        Bounds++;
    }

    /// <summary>Writes the unknowns at the minimum, to within a hundredth of a bound's unit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] x)
    {
        for (var count = 0; count < 2 * MostBounds && held.Count < MostHeld; count++)
        {
            var (worst, most) = (-1, 0.01);
            for (var k = 0; k < Bounds; k++)
            {
                (worst, most) = multipliers[k] == 0 && Excess(k, point) is var excess && excess > most
                    ? (k, excess)
                    : (worst, most);
            }

            if (worst < 0)
            {
                break;
            }

            held.Add(worst);
            while (held.Count > 0 && !StepMultipliers())
            {
            }

            free.CopyTo(point, 0);
            foreach (var k in held)
            {
                Simd.AddScaled(ref point[0], -multipliers[k], ref bounds[k * Width], Width);
            }
        }

        for (var i = size - 1; i >= 0; i--)
        {
            var rest = point[i];
            for (var j = i + 1; j < size; j++)
            {
                rest -= factor[j * Width + i] * x[j];
            }

            x[i] = rest / factor[i * Width + i];
        }
    }

    private double Excess(int bound, double[] at) => Simd.Dot(ref bounds[bound * Width], ref at[0], Width) - limits[bound];

    /// <summary>Goes towards the multipliers that hold the held bounds. False if one reached 0 first, and was let go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool StepMultipliers()
    {
        var count = held.Count;
        for (var i = 0; i < count; i++)
        {
            var row = gram.AsSpan(i * MostHeld, i + 1);
            for (var j = 0; j <= i && i >= factored; j++)
            {
                var rest = Simd.Dot(ref bounds[held[i] * Width], ref bounds[held[j] * Width], Width);
                for (var k = 0; k < j; k++)
                {
                    rest -= row[k] * gram[j * MostHeld + k];
                }

                row[j] = j < i ? rest / gram[j * MostHeld + j] : Math.Sqrt(Math.Max(0, rest) + softness[held[i]]);
            }

            var forward = Excess(held[i], free);
            for (var k = 0; k < i; k++)
            {
                forward -= row[k] * trial[k];
            }

            trial[i] = forward / row[i];
        }

        var (share, blocked) = (1.0, -1);
        for (var i = count - 1; i >= 0; i--)
        {
            for (var j = i + 1; j < count; j++)
            {
                trial[i] -= gram[j * MostHeld + i] * trial[j];
            }

            trial[i] /= gram[i * MostHeld + i];
            var now = multipliers[held[i]];
            (share, blocked) = trial[i] <= 0 && now <= share * (now - trial[i])
                ? (now > 0 ? now / (now - trial[i]) : 0, i)
                : (share, blocked);
        }

        for (var i = 0; i < count; i++)
        {
            multipliers[held[i]] = i == blocked ? 0 : double.Lerp(multipliers[held[i]], trial[i], share);
        }

        factored = blocked < 0 ? count : blocked;
        if (blocked >= 0)
        {
            held.RemoveAt(blocked);
        }

        return blocked < 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Whiten(Span<double> row)
    {
        row[size..].Clear();
        for (var i = 0; i < size; i++)
        {
            var rest = row[i];
            for (var j = 0; j < i; j++)
            {
                rest -= factor[i * Width + j] * row[j];
            }

            row[i] = rest / factor[i * Width + i];
        }
    }
}
