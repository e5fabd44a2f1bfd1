using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Pieces;

/// <summary>Fits one piece to the values and slopes of its members by weighted least squares, under all ceilings.</summary>
/// <param name="demands">All demands of the envelope.</param>
/// <param name="free">1 on each axis that a piece may depend on.</param>
internal sealed class PieceFit(DemandList demands, PccPoint free)
{
    /// <summary>An error of slope counts as the error of value that it makes over this distance in y.</summary>
    public const double Reach = 0.04;

    /// <summary>A member below its floor weighs this many times as much as one above.</summary>
    private const double FloorWeight = 4;

    /// <summary>How readily a ceiling gives way: the inverse of its weight, where a member's is about 1.</summary>
    private const double CeilingSoftness = 0.7;

    /// <summary>Bounds are taken up in rounds, each of the worst that the last solve broke.</summary>
    private const int CeilingRounds = 3;

    /// <summary>A lift heeds the demands that the piece is under by less than this many times its height.</summary>
    private const double LiftReach = 100;

    /// <summary>A lift is nearly level within this distance in y.</summary>
    private const double LiftWidth = 0.1;

    /// <summary>Coefficients are multiples of this share of the band. Coarser takes fewer bytes and more of the band.</summary>
    private const double QuantumShare = 1.0 / 24;

    /// <summary>No coefficient is a larger multiple than fits three bytes of a message.</summary>
    public const int CoefficientBits = 20;

    /// <summary>A held bound stays this share of its band inside, which leaves room for the rounding.</summary>
    private const double Inset = 0.15;

    /// <summary>
    /// The usual size of a coefficient by degree, as a share of the slope. It settles what the data leave open.
    /// </summary>
    private static readonly double[] Usual = [1e3, 1e2, 0.15, 0.02, 0.006];

    private readonly SoftBoundedSquares squares = new();
    private readonly double[] row = new double[SoftBoundedSquares.Width], step = new double[SoftBoundedSquares.Width];
    private readonly double[] monomials = new double[Quartic.Count];
    private readonly List<int> bounded = [];
    private double[] trial = [], sorted = [];
    private PccPoint[] turns = [];

    /// <summary>The monomials to fit, by a piece's axis + 1: a full cubic, or a quartic of the other two axes.</summary>
    private readonly int[][] unknowns =
    [
        .. Enumerable.Range(-1, 4).Select(axis => Enumerable.Range(0, axis < 0 ? Quartic.Cubics : Quartic.Count)
            .Where(n => Enumerable.Range(0, 3).All(k => Quartic.Derivatives[3 * n + k].Power == 0 || (k != axis && free[k] > 0)))
            .ToArray()),
    ];

    /// <summary>The slope to judge the coefficients of a level piece by.</summary>
    public double UsualSteepness { get; set; } = 1;

    /// <summary>What a piece's gradient lacks of a demand's. For a boundary only the direction counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PccPoint Turn(Piece piece, Demand demand, ReadOnlySpan<double> monomials)
    {
        var slope = piece.Slope(monomials);
        return piece.Axis < 0
            ? demand.Slope - slope
            : slope[piece.Axis] / demand.Slope[piece.Axis] is var stretch && stretch is > 0 and < 20
                ? stretch * demand.Slope - slope
                : new PccPoint(20, 20, 20);
    }

    /// <summary>Fits a piece to its members.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Refit(Cell cell)
    {
        var (piece, count, terms) = (cell.Piece, cell.Members.Count, unknowns[cell.Piece.Axis + 1]);
        (turns, sorted) = turns.Length < count ? (new PccPoint[2 * count], new double[2 * count]) : (turns, sorted);
        double steepness = 0, weights = 0;
        for (var m = 0; m < count; m++)
        {
            var demand = demands[cell.Members[m]];
            Quartic.At(demand.At, monomials.AsSpan(0, Quartic.Cubics));
            sorted[m] = (turns[m] = Turn(piece, demand, monomials)).Length;
            (steepness, weights) = (steepness + demand.Steepness / demand.Band(0), weights + 1 / demand.Band(0));
        }

        sorted.AsSpan(0, count).Sort();
        cell.Steepness = steepness / weights;
        var (usualTurn, narrowest) = (2 * sorted[count / 2], double.PositiveInfinity);
        var doubt = cell.Quantum == 0 ? double.PositiveInfinity : 3 * cell.Misfit;
        squares.Clear(terms.Length);
        for (var m = 0; m < count; m++)
        {
            var demand = demands[cell.Members[m]];
            var band = demand.Band(0);
            var miss = Aim(cell, demand) - cell.Values[cell.Members[m]];
            if (demand.Kind == DemandKind.AtLeast && miss < 0)
            {
                continue;
            }

            // A member far off is most likely another piece's, and pulls no harder than one at the edge of doubt.
            Quartic.At(demand.At, monomials);
            var weight = 4 / (band * band) / Math.Max(1, Math.Abs(miss) / band / doubt);
            squares.AddSquare(Values(terms), miss, miss > band / 2 ? FloorWeight * weight : weight);
            var oddness = turns[m].Length / Math.Max(band / Reach, usualTurn);
            var reach = Reach / (1 + oddness * oddness);
            for (var axis = 0; axis < 3 && (demand.IsOnFace || count < 3) && turns[m].P != 20; axis++)
            {
                if (axis != piece.Axis && free[axis] > 0)
                {
                    squares.AddSquare(Slopes(terms, axis), turns[m][axis], weight * reach * reach);
                }
            }

            narrowest = Math.Min(narrowest, band);
        }

        for (var a = 0; a < terms.Length; a++)
        {
            var (i, j, k) = Quartic.Powers[terms[a]];
            var usual = Usual[i + j + k] * Math.Max(cell.Steepness, UsualSteepness) / cell.Misfit;
            squares.AddSquare(a, i + j + k > 1 ? -piece.Coefficients[terms[a]] : 0, 1 / (usual * usual));
        }

        Solve(cell, terms, narrowest);
        for (var m = 0; m < count; m++)
        {
            var demand = demands[cell.Members[m]];
            sorted[m] = demand.Kind == DemandKind.Touch
                ? Math.Abs(Aim(cell, demand) - cell.Values[cell.Members[m]]) / demand.Band(0)
                : 0;
        }

        sorted.AsSpan(0, count).Sort();
        (cell.Misfit, cell.Changes) = (Math.Clamp(2 * sorted[count * 3 / 4], 1, 30), 0);
    }

    /// <summary>
    /// Lifts a boundary piece at one demand by adding a square, which lowers it nowhere. The square is the one that takes least
    /// of the room under the ceilings.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Lift(Cell cell, int at, double by)
    {
        var terms = Array.FindAll(unknowns[cell.Piece.Axis + 1], n => n < Quartic.Quadratics);
        var quadratic = monomials.AsSpan(0, Quartic.Quadratics);
        var centre = demands[at].At;
        squares.Clear(terms.Length);
        for (var index = 0; index < demands.Count; index++)
        {
            if (demands[index] is { Kind: not DemandKind.AtLeast } demand && demand.Value - cell.Values[index] < LiftReach * by)
            {
                Quartic.At(demand.At, quadratic);
                var room = Math.Max(demand.Band(0), demand.Ceiling(cell.Steepness) - cell.Values[index]);
                squares.AddSquare(Values(terms), 0, Math.Min(by / room, 3));
            }
        }

        // The lift stays wide, since a gap seldom comes alone, and level where no demand holds it.
        for (var corner = 0; corner < 8; corner++)
        {
            Quartic.At(
                centre + LiftWidth * new PccPoint(corner % 2 * 2 - 1, corner / 2 % 2 * 2 - 1, corner / 4 * 2 - 1), quadratic);
            squares.AddSquare(Values(terms), 1, 10);
        }

        Quartic.At(centre, quadratic);
        squares.AddSquare(Values(terms), 1, 1e9);
        for (var a = 1; a < terms.Length; a++)
        {
            squares.AddSquare(a, 0, 3 + 300 * by);
        }

        squares.Factor();
        squares.Solve(step);
        var height = terms.Select((n, a) => step[a] * monomials[n]).Sum();
        double[] coefficients = [.. cell.Piece.Coefficients];
        for (var pair = 0; pair < terms.Length * terms.Length; pair++)
        {
            var (a, b) = Math.DivRem(pair, terms.Length);
            var ((i, j, k), (l, m, n)) = (Quartic.Powers[terms[a]], Quartic.Powers[terms[b]]);
            coefficients[Quartic.IndexOf(i + l, j + m, k + n)] += by * step[a] * step[b] / (height * height);
        }

        Round(cell, coefficients, Math.Min(cell.Quantum / QuantumShare, by));
        if (cell.Values[at] < demands.Floors[at])
        {
            cell.Piece =
                cell.Piece.Raised(Math.Ceiling((demands.Floors[at] - cell.Values[at]) / cell.Quantum + 1) * cell.Quantum);
            demands.Evaluate(cell.Piece.Coefficients, cell.Values);
        }
    }

    /// <summary>The middle of a demand's band, moved up by the margin that the piece's misfit asks for.</summary>
    private static double Aim(Cell cell, Demand demand) =>
        demand.Floor + demand.Band(0) / 2 + (Math.Min(cell.Misfit, 5) - 1) * demand.Depth * demand.Steepness / 2;

    /// <summary>Solves the squares under the ceilings that they would break, and rounds the result into the cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(Cell cell, int[] terms, double narrowest)
    {
        double[] coefficients = [.. cell.Piece.Coefficients];
        trial = trial.Length == cell.Values.Length ? trial : new double[cell.Values.Length];
        squares.Factor();
        bounded.Clear();
        for (var (round, before) = (0, -1); bounded.Count > before; round++)
        {
            squares.Solve(step);
            for (var a = 0; a < terms.Length; a++)
            {
                coefficients[terms[a]] = cell.Piece.Coefficients[terms[a]] + step[a];
            }

            if (round == CeilingRounds)
            {
                break;
            }

            before = bounded.Count;
            demands.Evaluate(coefficients, trial);
            demands.Overshoot(trial, cell.Steepness, out var worst);
            for (var lane = 0; lane < Simd.Lanes; lane++)
            {
                if ((int)worst[lane] is >= 0 and var index && !bounded.Contains(index))
                {
                    var (demand, band) = (demands[index], demands[index].Band(cell.Steepness));
                    Quartic.At(demand.At, monomials);
                    squares.AddBound(
                        Values(terms), 1 / band, (demand.Ceiling(cell.Steepness) - cell.Values[index]) / band - Inset,
                        CeilingSoftness);
                    bounded.Add(index);
                }
            }
        }

        Round(cell, coefficients, narrowest);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Round(Cell cell, double[] coefficients, double narrowest)
    {
        var largest = double.Epsilon;
        foreach (var coefficient in coefficients)
        {
            largest = Math.Max(largest, Math.Abs(coefficient));
        }

        var wanted = double.IsFinite(narrowest) ? Math.ILogB(QuantumShare * narrowest) : -CoefficientBits;
        cell.Quantum = Math.ScaleB(1, Math.Max(wanted, Math.ILogB(largest) + 1 - CoefficientBits));
        for (var n = 0; n < coefficients.Length; n++)
        {
            coefficients[n] = Math.Round(coefficients[n] / cell.Quantum) * cell.Quantum;
        }

        cell.Piece = new Piece(coefficients, cell.Piece.Axis);
        demands.Evaluate(coefficients, cell.Values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Values(int[] terms)
    {
        for (var a = 0; a < terms.Length; a++)
        {
            row[a] = monomials[terms[a]];
        }

        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Slopes(int[] terms, int axis)
    {
        var derivatives = Quartic.Derivatives;
        for (var a = 0; a < terms.Length; a++)
        {
            var (power, lower) = derivatives[3 * terms[a] + axis];
            row[a] = power * monomials[lower];
        }

        return row;
    }
}
