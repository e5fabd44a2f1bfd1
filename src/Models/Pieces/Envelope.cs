using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;

namespace FlexSim.Models.Pieces;

/// <summary>
/// The largest of a few pieces, fitted to demands. One set of binding limits is one smooth piece. So each demand joins the piece
/// that explains its value and slope best, each piece is fitted to its members, and the pieces that miss most are split.
/// </summary>
/// <param name="free">1 on each axis that the pieces may depend on.</param>
/// <param name="mostPieces">The most pieces that the offer has room for.</param>
/// <param name="axisOf">For a boundary, the axis that a piece with a given normal is to be explicit in; null for a cost.</param>
internal sealed class Envelope(PccPoint free, int mostPieces, Func<PccPoint, int>? axisOf)
{
    /// <summary>A demand whose slope differs from every piece's by more than this share starts a piece at once.</summary>
    private const double MostTurn = 0.7;

    /// <summary>A piece that misses by fewer bands than this costs less than another would.</summary>
    private const double Pardonable = 1;

    private readonly DemandList demands = new();
    private readonly List<Cell> cells = [];
    private readonly List<Cell?> owners = [];
    private readonly HashSet<int> seeds = [];
    private readonly double[] monomials = new double[Quartic.Cubics];
    private PieceFit? fit;

    /// <summary>The envelope's value at each demand.</summary>
    private double[] highest = [];

    public IReadOnlyList<Demand> Demands => demands.All;

    public IEnumerable<Piece> Pieces => cells.Select(cell => cell.Piece);

    /// <summary>How many pieces <see cref="Improve"/> leaves for the gaps that are found last.</summary>
    public int Spare { get; set; } = mostPieces / 5;

    public int MostPieces { get; private set; } = mostPieces;

    private int Room => MostPieces - Spare - cells.Count;

    public void Add(Demand demand)
    {
        demands.Add(demand);
        owners.Add(null);
    }

    /// <summary>Makes room for more pieces.</summary>
    public void Grow(int most) => (MostPieces, Spare) = (most, most / 5);

    /// <summary>Takes over a finished piece, which only <see cref="Cover"/> may then change.</summary>
    public void Adopt(Piece piece)
    {
        var exponent = Math.ILogB(piece.Coefficients.Max(Math.Abs)) + 1 - PieceFit.CoefficientBits;
        cells.Add(new Cell(piece, steepness: 1) { Quantum = Math.ScaleB(1, exponent) });
    }

    /// <summary>Fits and splits, until every demand is nearly met or the pieces or the splits run out.</summary>
    /// <param name="splits">How many times pieces may be split. Each may double their number.</param>
    public void Improve(int splits)
    {
        Begin();
        foreach (var cell in cells.Where(cell => Fault(cell).Bands > 0))
        {
            cell.Changes += cell.Members.Count;
        }

        for (var round = 0; round <= splits; round++)
        {
            _ = Sweep() && Sweep() && (round < splits || Sweep());
            Prune();
            if (round == splits || !Split())
            {
                return;
            }
        }
    }

    /// <summary>Lifts a boundary over every floor, by steps that lower it nowhere.</summary>
    public void Cover()
    {
        Begin();
        foreach (var index in Enumerable.Range(0, demands.Count).Where(index => Lack(index) > 0).OrderByDescending(Lack).ToList())
        {
            // A gap far deeper than its piece's own errors is a face that has no piece yet.
            if (cells.Count < MostPieces && Lack(index) > 1 && (Top(index) is not { } top
                || Lack(index) > 5 * top.Misfit || (demands[index].IsOnFace && Turn(top, index) > MostTurn / 3)))
            {
                var cell = Start(index, null);
                cell.Members.Add(index);
                fit!.Refit(cell);
                Simd.Max(highest, cell.Values);
            }

            if (Lack(index) > 0)
            {
                var cell = Top(index)!;
                fit!.Lift(cell, index, 1.2 * (demands.Floors[index] - highest[index]) + demands[index].Band(0) / 5);
                Simd.Max(highest, cell.Values);
            }
        }
    }

    private void Begin()
    {
        fit ??= new PieceFit(demands, free);
        double[] slopes = axisOf is null
            ? [.. demands.All.Select(demand => demand.Slope.Length).Where(steepness => steepness > 0)]
            : [];
        Array.Sort(slopes);
        fit.UsualSteepness = slopes.Length > 0 ? slopes[slopes.Length / 4] : 1;
        demands.Refresh();
        highest = new double[demands.Floors.Length];
        foreach (var cell in cells)
        {
            demands.Evaluate(cell.Piece.Coefficients, cell.Values = new double[highest.Length]);
        }

        FindHighest();
    }

    /// <summary>Assigns the demands, and refits the pieces whose members changed. False if none did.</summary>
    private bool Sweep()
    {
        Assign();
        var changed = false;
        foreach (var cell in cells)
        {
            var isNew = cell.Quantum == 0;
            if (isNew || (cell.Changes > cell.Members.Count / 20 && Fault(cell).Bands > 0))
            {
                fit!.Refit(cell);
                (cell.Changes, changed) = (isNew ? cell.Members.Count : 0, true);
            }
        }

        FindHighest();
        return changed;
    }

    /// <summary>Starts a piece in each of the cells that miss most, at the member that it falls shortest of.</summary>
    private bool Split()
    {
        var faulty = cells.Select(cell => (Cell: cell, Fault: Fault(cell)))
            .Where(one => one.Fault.Seed >= 0 && one.Fault.Bands > (Room > MostPieces / 3 ? Pardonable / 3 : Pardonable))
            .OrderByDescending(one => one.Fault.Bands).ToList();

        // The last pieces go one by one, to whichever cell is worst by then.
        var chosen =
            faulty.Take(Math.Min(Room, 1 + Room / 2)).Where(one => one.Fault.Bands > faulty[0].Fault.Bands / 30).ToList();
        foreach (var (cell, (_, seed)) in chosen)
        {
            seeds.Add(seed);
            owners[seed] = Start(seed, cell);
        }

        return chosen.Count > 0;
    }

    /// <summary>Drops each piece that no floor needs, as one does that only touches an edge between two others.</summary>
    private void Prune()
    {
        for (var k = cells.Count - 1; k >= 0; k--)
        {
            if (cells[k] is var cell && !cell.Members.Exists(index => Highest(index, except: cell) < Math.Min(
                demands.Floors[index], cell.Values[index] - Pardonable / 2 * demands[index].Band(0))))
            {
                cells.RemoveAt(k);
                cell.Members.ForEach(index => owners[index] = null);
            }
        }

        FindHighest();
    }

    /// <summary>
    /// By how many bands a piece misses a bound at most, and the member that it falls shortest of; −1 for none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Bands, int Seed) Fault(Cell cell)
    {
        var (fault, seed, shortest) = (demands.Overshoot(cell.Values, cell.Steepness, out _), -1, double.NegativeInfinity);
        foreach (var index in cell.Members)
        {
            var shortBy = (demands.Floors[index] - cell.Values[index]) / demands[index].Band(0);
            fault = Math.Max(fault, 2 * Lack(index));
            (seed, shortest) = shortBy > shortest && !seeds.Contains(index) ? (index, shortBy) : (seed, shortest);
        }

        return (fault, seed);
    }

    /// <summary>
    /// Gives each demand with a floor to a piece, starts pieces for those that none suits, and drops idle pieces.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assign()
    {
        cells.ForEach(cell => cell.Members.Clear());
        for (var index = 0; index < demands.Count; index++)
        {
            var (demand, before) = (demands[index], owners[index]);
            if (demand.Kind == DemandKind.AtMost)
            {
                continue;
            }

            var (aim, band) = (demands.Floors[index] + demand.Band(0) / 2, demand.Band(0));
            var best = before is { Quantum: > 0 } && Math.Abs(before.Values[index] - aim) < band / 2
                && before.Values[index] == highest[index]
                ? before
                : demand.IsOnFace ? Nearest(index, aim) : before is { Quantum: 0 } ? before : Top(index);
            best ??= Room > 0 && demand.IsOnFace ? Start(index, null) : Top(index);
            best?.Members.Add(index);
            if (best != before)
            {
                owners[index] = best;
                best?.Changes += 1;
                before?.Changes += 1;
            }
        }

        cells.RemoveAll(cell => cell.Members.Count == 0);
        FindHighest();
    }

    /// <summary>The piece that explains a demand best; null if the slope of each is far off and the floor is not held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cell? Nearest(int index, double aim)
    {
        var (demand, best, least, turn) = (demands[index], owners[index], double.PositiveInfinity, 0.0);
        Quartic.At(demand.At, monomials);

        // The present owner keeps a demand unless another is clearly better, so that the sweeps come to rest.
        if (best is not null)
        {
            turn = PieceFit.Turn(best.Piece, demand, monomials).Length;
            least = 0.8 * (Math.Abs(best.Values[index] - aim) + PieceFit.Reach * turn);
        }

        foreach (var cell in cells)
        {
            if (Math.Abs(cell.Values[index] - aim) is var miss && miss < least && cell != best
                && PieceFit.Turn(cell.Piece, demand, monomials).Length is var own && miss + PieceFit.Reach * own < least)
            {
                (best, least, turn) = (cell, miss + PieceFit.Reach * own, own);
            }
        }

        return turn > MostTurn * Math.Max(demand.Slope.Length, fit!.UsualSteepness) && Room > MostPieces / 3
            && Lack(index) > Pardonable
            ? null
            : best;
    }

    /// <summary>Adds a piece that touches a demand, and curves as a parent does if that has nearly the same slope.</summary>
    private Cell Start(int index, Cell? parent)
    {
        var demand = demands[index];
        var aim = demand.Floor + demand.Band(0) / 2;
        var piece = Piece.Flat(demand.At, aim, demand.Slope, axisOf?.Invoke(demand.Slope) ?? -1);
        Quartic.At(demand.At, monomials);
        if (parent?.Piece is { } like && like.Axis == piece.Axis && PieceFit.Turn(like, demand, monomials) is var turn
            && turn.Length < MostTurn / 2 * demand.Slope.Length)
        {
            var change = Piece.Flat(demand.At, aim - parent.Values[index], turn, like.Axis);
            piece = new Piece([.. like.Coefficients.Zip(change.Coefficients, (a, b) => a + b)], like.Axis);
        }

        var cell = new Cell(piece, demand.Steepness) { Values = new double[highest.Length] };
        demands.Evaluate(piece.Coefficients, cell.Values);
        cells.Add(cell);
        return cell;
    }

    /// <summary>By how many bands the envelope is below a demand's floor.</summary>
    private double Lack(int index) => highest[index] < demands.Floors[index]
        ? (demands.Floors[index] - highest[index]) / demands[index].Band(0)
        : 0;

    private double Turn(Cell cell, int index)
    {
        Quartic.At(demands[index].At, monomials);
        return PieceFit.Turn(cell.Piece, demands[index], monomials).Length
            / Math.Max(demands[index].Slope.Length, fit!.UsualSteepness);
    }

    private Cell? Top(int index) => cells.MaxBy(cell => cell.Values[index]);

    private double Highest(int index, Cell except)
    {
        var most = double.NegativeInfinity;
        foreach (var cell in cells)
        {
            most = cell != except && cell.Values[index] > most ? cell.Values[index] : most;
        }

        return most;
    }

    private void FindHighest()
    {
        Array.Fill(highest, double.NegativeInfinity);
        cells.ForEach(cell => Simd.Max(highest, cell.Values));
    }
}
