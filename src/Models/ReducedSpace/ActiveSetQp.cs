using System.Runtime.CompilerServices;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.ReducedSpace;

/// <summary>
/// Minimises gradient·d + ½·dᵀHd over the controls' polygons, subject to soft rows, by a primal active-set method that starts
/// from the last working set. A pair on an edge keeps one degree of freedom and a pair in a corner none, so the systems
/// to solve are far smaller than u.
/// </summary>
internal sealed unsafe class ActiveSetQp(ControlSpace space, Controls controls, QpRows rows)
{
    private const int None = Controls.None;

    /// <summary>A row beyond this is broken, and no obstacle until it is admitted.</summary>
    private const double Broken = 1e-9;

    /// <summary>A pivot below this shows rows that depend on each other, which only pivoting solves well.</summary>
    private const double Dependent = 1e-7;

    private readonly int width = space.Width;
    private readonly Freedom[] free = new Freedom[2 * space.Pairs];
    private readonly int[] working = new int[rows.Capacity];
    private readonly double[] direction = new double[space.Width];
    private readonly double[] rates = new double[rows.Capacity], solution = new double[2 * space.Pairs + rows.Capacity];
    private double[] system = [];
    private int freeCount, workingCount;

    /// <summary>H, positive definite, row by row.</summary>
    public double[] Hessian { get; } = new double[2 * space.Pairs * space.Width];

    /// <summary>The objective's gradient: at d = 0 before a solve, and at the solution after it.</summary>
    public double[] Gradient { get; } = new double[space.Width];

    /// <summary>After a solve, the gradient of the objective plus the rows times their multipliers.</summary>
    public double[] Lagrangian { get; } = new double[space.Width];

    /// <summary>
    /// Moves the controls to the solution. False when it gave up on the way, at a point that is still an improvement.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Solve()
    {
        var released = (Pair: None, Index: None);
        for (var iteration = 0; iteration < 50 + 10 * (space.Pairs + rows.Count); iteration++)
        {
            SolveWorkingSet();
            var (share, pair, index) = FirstObstacle();
            if (!double.IsFinite(solution[0]))
            {
                return false;
            }

            Move(share);
            if (index == None)
            {
                if ((released = Release()).Index == None && !Admit())
                {
                    return true;
                }

                continue;
            }

            if (pair == None)
            {
                rows.Working[index] = true;
            }
            else
            {
                (controls.First[pair] == None ? controls.First : controls.Second)[pair] = index;
            }

            // Running straight back into what was just released means that its multiplier was only rounding error.
            if (share == 0 && released == (pair, index))
            {
                return true;
            }

            released = (None, None);
        }

        return false;
    }

    /// <summary>With Z spanning the free directions: [ZᵀHZ (AZ)ᵀ; AZ −softness]·[y; λ] = −[Zᵀgradient; values].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SolveWorkingSet()
    {
        ListWorkingSet();
        int f = freeCount, size = f + workingCount, stride = DenseLdl.Stride(size), length = DenseLdl.Length(size);
        if (system.Length < length + Simd.Lanes)
        {
            system = new double[2 * length + Simd.Lanes];
        }

        fixed (double* room = system, h = Hessian, a = rows.Gradients, g = Gradient, y = solution)
        fixed (Freedom* z = free)
        {
            var k = Simd.Align(room);
            new Span<double>(k, length).Clear();
            for (var i = 0; i < f; i++)
            {
                var freedom = z[i];
                double* upper = h + freedom.Place * width, lower = upper + width, target = k + i * stride;
                for (var j = i; j < f; j++)
                {
                    target[j] = freedom.X * z[j].Along(upper) + freedom.Y * z[j].Along(lower);
                }

                for (var j = f; j < size; j++)
                {
                    target[j] = freedom.Along(a + working[j - f] * width);
                }

                target[size] = -freedom.Along(g);
            }

            for (var i = f; i < size; i++)
            {
                k[i * stride + i] = -rows.Softness[working[i - f]];
                k[i * stride + size] = -rows.Values[working[i - f]];
            }

            if (!DenseLdl.Solve(k, size, f, Dependent, solution))
            {
                DenseLu.Solve(k, size, stride, y);
            }
        }

        Array.Clear(direction);
        for (var i = 0; i < f; i++)
        {
            direction[free[i].Place] += solution[i] * free[i].X;
            direction[free[i].Place + 1] += solution[i] * free[i].Y;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ListWorkingSet()
    {
        freeCount = workingCount = 0;
        int[] first = controls.First, second = controls.Second;
        for (var pair = 0; pair < first.Length; pair++)
        {
            if (first[pair] == None)
            {
                free[freeCount++] = new Freedom(2 * pair, 1, 0);
                free[freeCount++] = new Freedom(2 * pair, 0, 1);
            }
            else if (second[pair] == None)
            {
                var edge = controls.Edges[first[pair]];
                free[freeCount++] = new Freedom(2 * pair, -edge.Y, edge.X);
            }
        }

        for (var row = 0; row < rows.Count; row++)
        {
            if (rows.Working[row])
            {
                working[workingCount++] = row;
            }
        }
    }

    /// <summary>How much of the step fits, and the edge (of a pair) or row (of no pair) that stops it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Share, int Pair, int Index) FirstObstacle()
    {
        var (share, blockedPair, index) = (1.0, None, None);
        var edges = controls.Edges;
        for (var pair = 0; pair < space.Pairs; pair++)
        {
            if (controls.Second[pair] != None)
            {
                continue;
            }

            double dx = direction[2 * pair], dy = direction[2 * pair + 1], x = controls.U[2 * pair], y = controls.U[2 * pair + 1];
            var parallel = 1e-9 * (Math.Abs(dx) + Math.Abs(dy));
            for (int e = space.Start[pair], end = space.Start[pair + 1]; e < end; e++)
            {
                double rate = edges[e].X * dx + edges[e].Y * dy, room = edges[e].Limit - edges[e].X * x - edges[e].Y * y;
                if (rate > parallel && room < share * rate)
                {
                    (share, blockedPair, index) = (room > 0 ? room / rate : 0, pair, e);
                }
            }
        }

        for (var row = 0; row < rows.Count; row++)
        {
            var rate = rates[row] = Simd.Dot(ref rows.Gradients[row * width], ref direction[0], width);
            var room = -rows.Values[row];
            if (!rows.Working[row] && rate > 1e-14 && room < share * rate && room > -Broken)
            {
                (share, blockedPair, index) = (room > 0 ? room / rate : 0, None, row);
            }
        }

        return (share, blockedPair, index);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(double share)
    {
        Simd.AddScaled(ref controls.U[0], share, ref direction[0], width);
        for (var i = 0; i < 2 * space.Pairs; i++)
        {
            if (direction[i] != 0)
            {
                Simd.AddScaled(ref Gradient[0], share * direction[i], ref Hessian[i * width], width);
            }
        }

        for (var row = 0; row < rows.Count; row++)
        {
            rows.Values[row] += share * rates[row];
        }
    }

    /// <summary>
    /// Takes the most broken row into the working set. Mending one limit mostly mends its neighbours too, and all of them at
    /// once would contradict each other.
    /// </summary>
    private bool Admit()
    {
        var (worst, most) = (None, Broken);
        for (var row = rows.Equalities; row < rows.Count; row++)
        {
            (worst, most) = !rows.Working[row] && rows.Values[row] > most ? (row, rows.Values[row]) : (worst, most);
        }

        return worst != None && (rows.Working[worst] = true);
    }

    /// <summary>Computes the multipliers, and takes the edge or row with the most negative one out of the working set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Pair, int Index) Release()
    {
        Gradient.CopyTo(Lagrangian, 0);
        Array.Clear(rows.Multipliers, 0, rows.Count);
        var (least, worstPair, index, largest) = (0.0, None, None, 1.0);
        for (var i = 0; i < workingCount; i++)
        {
            var row = working[i];
            var multiplier = rows.Multipliers[row] = solution[freeCount + i];
            Simd.AddScaled(ref Lagrangian[0], multiplier, ref rows.Gradients[row * width], width);
            largest = Math.Abs(multiplier) > largest ? Math.Abs(multiplier) : largest;
            if (row >= rows.Equalities && multiplier < least)
            {
                (least, index) = (multiplier, row);
            }
        }

        for (var pair = 0; pair < space.Pairs; pair++)
        {
            int first = controls.First[pair], second = controls.Second[pair], tangent = space.Start[pair + 1] - 1;
            var (onFirst, onSecond) = EdgeMultipliers(pair, first, second);
            controls.CircleMultipliers[pair] = first == tangent ? onFirst : second == tangent ? onSecond : 0;
            if (onFirst < least && !space.Pinned[pair])
            {
                (least, worstPair, index) = (onFirst, pair, first);
            }

            if (onSecond < least)
            {
                (least, worstPair, index) = (onSecond, pair, second);
            }
        }

        if (least > -1e-9 * largest)
        {
            return (None, None);
        }

        if (worstPair == None)
        {
            rows.Working[index] = false;
        }
        else
        {
            controls.First[worstPair] = controls.First[worstPair] == index
                ? controls.Second[worstPair]
                : controls.First[worstPair];
            controls.Second[worstPair] = None;
        }

        return (worstPair, index);
    }

    /// <summary>Solves lagrangian + μ₁·normal₁ + μ₂·normal₂ = 0 for one pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double First, double Second) EdgeMultipliers(int pair, int first, int second)
    {
        if (first == None)
        {
            return (0, 0);
        }

        double gx = -Lagrangian[2 * pair], gy = -Lagrangian[2 * pair + 1];
        var a = controls.Edges[first];
        if (second == None)
        {
            return (a.X * gx + a.Y * gy, 0);
        }

        var b = controls.Edges[second];
        var inverse = 1 / (a.X * b.Y - a.Y * b.X);
        return ((gx * b.Y - gy * b.X) * inverse, (a.X * gy - a.Y * gx) * inverse);
    }

    /// <summary>A direction (X, Y) in which the pair at <paramref name="Place"/> of u may move.</summary>
    private readonly record struct Freedom(int Place, double X, double Y)
    {
        public double Along(double* vector) => X * vector[Place] + Y * vector[Place + 1];
    }
}
