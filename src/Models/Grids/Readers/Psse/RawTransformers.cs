using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Psse;

/// <summary>
/// PSS/E's transformer is an impedance between two ideal ones, t₁:1 and 1:t₂, with the magnetising admittance at the first bus.
/// That is a branch of ratio t₁/t₂ with the impedance times t₂². Three windings each have such a leg to a star point.
/// </summary>
internal sealed class RawTransformers(RawFile file, RawBuses buses, bool closeOpenBranches)
{
    private readonly Dictionary<int, List<(double At, Complex Factor)>> tables = ReadTables(file);

    public List<TapChanger> TapChangers { get; } = [];

    public void Add(List<RawRecord> record, List<Branch> branches)
    {
        var (head, impedances) = (record[0], record[1]);
        var code = head.Whole(4, "CW", 1, 3, 1);
        List<Winding> windings =
            [.. record.Skip(2).Select((line, k) => new Winding(line, buses.At(head, k), code, file.Revision))];

        // Status 2, 3 and 4 open the second, the third and the first of three windings.
        var status = head.Whole(11, "STAT", 0, windings.Count == 2 ? 1 : 4, 1);
        bool[] closed = [.. windings.Select((_, k) => closeOpenBranches || (status != 0 && status != (k == 0 ? 4 : k + 1)))];
        if (closed.Any(on => on) && windings.DistinctBy(winding => winding.Bus.Number).Count() == 1)
        {
            head.Error($"has all its ends at bus {windings[0].Bus.Number}.", "Correct or remove it.");
        }

        if (closed[0] && windings[0].Bus.InService && (windings.Count == 3 || windings[1].Bus.InService))
        {
            buses.AddAdmittance(windings[0].Bus.Number, Magnetising(head, impedances, windings[0]));
        }

        var name = head.Text(10);
        if (windings is [var first, var second])
        {
            AddLeg(first, second.Bus, second.Ratio, Pair(0), name, closed[0], branches);
            return;
        }

        if (file.Revision >= 34 && head.Number(21, "ZCOD", 0) != 0 && windings.Exists(winding => winding.Table != 0))
        {
            head.Error($"corrects the impedances between its buses, which is not modelled.", "Set ZCOD or its TAB fields to 0.");
        }

        var title = name != "" ? name : string.Join('-', windings.Select(winding => winding.Bus.Number));
        var star = buses.AddStar(impedances, $"{title} star point", windings.Where((w, k) => closed[k] && w.Bus.InService).Any());
        foreach (var (k, winding) in windings.Index())
        {
            AddLeg(winding, star, 1, (Pair(k) + Pair(k + 2) - Pair(k + 1)) / 2, $"{title} winding {k + 1}", closed[k], branches);
        }

        Complex Pair(int k) => Impedance(head, impedances, 3 * (k % 3));
    }

    /// <summary>Revisions 32 and 33 have pairs (T, F), and later ones triples with a complex F. Zeros end a table.</summary>
    private static Dictionary<int, List<(double At, Complex Factor)>> ReadTables(RawFile file)
    {
        Dictionary<int, List<(double At, Complex Factor)>> tables = [];
        var width = file.Revision < 34 ? 2 : 3;
        foreach (var record in file.Corrections)
        {
            tables[record[0].Whole(0, "the number", 1, int.MaxValue)] = [.. record
                .SelectMany(line => Enumerable.Range(0, line.Count).Select(field => line.Number(field, "a point", 0))).Skip(1)
                .Chunk(width).Select(p => (At: p[0], Factor: new Complex(p.ElementAtOrDefault(1), p.ElementAtOrDefault(2))))
                .TakeWhile(point => point.Factor != 0).OrderBy(point => point.At)];
        }

        return tables;
    }

    private void AddLeg(
        Winding winding, Bus to, double toRatio, Complex seriesPu, string name, bool closed, List<Branch> branches)
    {
        if (!tables.TryGetValue(winding.Table, out var table) && winding.Table != 0)
        {
            winding.Record.Warn($"names the unknown impedance correction table {winding.Table}.", "No correction applies.");
        }

        var branch = new Branch(winding.Bus.Number, to.Number) { Name = name, RatingMva = winding.RatingMva, InService = closed };
        var shiftDeg = winding.ShiftDeg;
        if (winding.Changer(name, branches.Count, At) is { } changer)
        {
            TapChangers.Add(changer);
        }

        branches.Add(At(winding.Ratio));

        Branch At(double ratio) => new TapSetting(
            ratio / toRatio, shiftDeg,
            PsseReader.AtLeastAJumper(seriesPu * winding.Correction(table, ratio) * toRatio * toRatio), 0).On(branch);
    }

    /// <summary>CZ 1 is per unit on the system's base and 2 on the pair's own. 3 gives the load loss in watts, and |z|.</summary>
    private Complex Impedance(RawRecord head, RawRecord line, int field)
    {
        var code = head.Whole(5, "CZ", 1, 3, 1);
        double r = line.Number(field, "R", 0), x = line.Number(field + 1, "X"),
            ownMva = code == 1 ? file.BaseMva : line.Positive(field + 2, "SBASE", file.BaseMva);
        if (code == 3 && r / 1e6 / ownMva > Math.Abs(x))
        {
            line.Error($"has a load loss above what its impedance allows.", "With CZ = 3, give watts and per unit.");
        }

        return (code == 3 ? Nameplate.Impedance(x, r / 1e6 / ownMva) : new Complex(r, x)) * file.BaseMva / ownMva;
    }

    /// <summary>
    /// In MVA at 1 pu. CM 1 is per unit on the system's base. 2 gives the no-load loss in watts and the exciting current, at the
    /// winding's rated voltage.
    /// </summary>
    private Complex Magnetising(RawRecord head, RawRecord impedances, Winding winding)
    {
        double first = head.Number(7, "MAG1", 0), second = head.Number(8, "MAG2", 0);
        return head.Whole(6, "CM", 1, 2, 1) == 1 || (first, second) == (0, 0)
            ? new Complex(first, second) * file.BaseMva
            : Nameplate.Impedance(-Math.Abs(second) * impedances.Positive(2, "SBASE", file.BaseMva), first / 1e6)
                / (winding.NominalPu * winding.NominalPu);
    }
}
