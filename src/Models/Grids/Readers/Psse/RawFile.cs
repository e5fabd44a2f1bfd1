using System.Text.RegularExpressions;

namespace FlexSim.Models.Grids.Readers.Psse;

/// <summary>
/// A PSS/E RAW file, cut into its sections. They come in a fixed order, and a record that starts with 0 ends each.
/// </summary>
internal sealed partial class RawFile
{
    private const int MaxLines = 5_000_000;

    private readonly string[] lines;
    private readonly Findings findings;
    private int next;
    private bool ended;

    public RawFile(string text, Findings findings)
    {
        (lines, this.findings) = (text.Split('\n', MaxLines + 1), findings);
        if (lines.Length > MaxLines)
        {
            Stop(0, $"The file has over {MaxLines} lines.", "Check that it is the right file.");
        }

        ReadHeader();
        Buses = Single("bus");
        Loads = Single("load");
        FixedShunts = Single("fixed shunt");
        Generators = Single("generator");
        Branches = Single("branch");

        // Some programs leave this section out, which only their comments tell.
        var skipped = !ended && lines[next - 1].Contains("BEGIN TRANSFORMER", StringComparison.OrdinalIgnoreCase);
        Switches = Revision < 34 || skipped ? [] : Single("switching device");
        Transformers = Section("transformer", (first, taken) => taken.Count < (first.Number(2, "K", 0) == 0 ? 4 : 5));
        Single("area");
        Refuse(Section("two-terminal DC line", (_, taken) => taken.Count < 3), 1);
        Refuse(Section("VSC DC line", (_, taken) => taken.Count < 3), 1, fallback: 1);
        Corrections = Section("impedance correction", (_, taken) => Revision >= 34 && TableGoesOn(taken));
        Refuse(Section("multi-terminal DC line", (first, taken) => taken.Count <= Parts(first)), 4);
        Array.ForEach(["multi-section line", "zone", "transfer", "owner"], kind => Single(kind));
        Refuse(Section("FACTS device", (_, _) => false), 3, fallback: 1);
        SwitchedShunts = Single("switched shunt");
        ReadRest();

        static double Parts(RawRecord line) => line.Number(1, "NCONV") + line.Number(2, "NDCBS") + line.Number(3, "NDCLN");
    }

    public int Revision { get; private set; }

    public double BaseMva { get; private set; }

    public List<RawRecord> Buses { get; }

    public List<RawRecord> Loads { get; }

    public List<RawRecord> FixedShunts { get; }

    public List<RawRecord> Generators { get; }

    public List<RawRecord> Branches { get; }

    public List<RawRecord> Switches { get; }

    /// <summary>Four lines for two windings, and five for three.</summary>
    public List<List<RawRecord>> Transformers { get; }

    public List<List<RawRecord>> Corrections { get; }

    public List<RawRecord> SwitchedShunts { get; }

    /// <summary>Whether a file without a telling name starts with IC, SBASE and REV.</summary>
    public static bool LooksLike(string text) => Header().IsMatch(text.AsSpan(0, Math.Min(text.Length, 2000)));

    [GeneratedRegex(@"\A\s*(@!.*\n\s*)*[01] *, *[0-9.]+ *, *[23][0-9]\b")]
    private static partial Regex Header();

    /// <summary>From revision 34 on, a table has six points a line, and ends with a point of zeros.</summary>
    private static bool TableGoesOn(List<RawRecord> taken) => taken[^1].Count >= 18
        && Enumerable.Range(taken[^1].Count - 3, 3).Any(field => taken[^1].Number(field, "a point", 0) != 0);

    private static void Refuse(List<List<RawRecord>> records, int modeField, int fallback = 0)
    {
        foreach (var first in records.Select(record => record[0])
            .Where(line => line.Number(modeField, "the mode", fallback) != 0))
        {
            first.Error(
                $"'{first.Text(0)}' is in service, which is not modelled.",
                "Replace it by loads or generators, and set its mode to 0.");
        }
    }

    private void ReadHeader()
    {
        var header = Next("first");
        if (header is null || header.Text(2) is not ("32" or "33" or "34" or "35"))
        {
            Stop(
                header?.Line ?? 0, $"The file does not start like a PSS/E RAW file of revision 32 to 35.",
                "Save it as one of those; the revision is the third number of the first line.");
            return;
        }

        (BaseMva, Revision) = (header.Positive(1, "SBASE", 100), header.Whole(2, "REV", 32, 35));
        if (header.Whole(0, "IC", 0, 1, 0) == 1)
        {
            Stop(header.Line, $"The file only holds changes to another case.", "Save the whole case from PSS/E.");
        }

        // Two lines of title follow, which may be empty. The solver's settings after them start with a word.
        var start = next = Math.Min(next + 2, lines.Length);
        var hasSettings = Revision >= 34 && Next("system-wide") is { EndsFile: false } first
            && (first.EndsSection || first.Text(0) is [>= 'A', ..]);
        next = start;
        if (hasSettings)
        {
            Single("system-wide");
        }
    }

    /// <summary>Files may end anywhere after the switched shunts.</summary>
    private void ReadRest()
    {
        foreach (var kind in new[] { "GNE device", "induction machine", "substation" })
        {
            for (var taken = 0; !ended && Next(kind) is { EndsSection: false } record && !(ended = record.EndsFile); taken++)
            {
                if (kind == "substation")
                {
                    record.Warn($"and those after it are not read.", "Each bus is one node, whatever its switches.");
                    return;
                }

                // A machine's further lines hold numbers alone, and so have no name in their second field.
                if (kind == "GNE device" || (record.Text(2) != "0" && (taken == 0 || lines[next - 1].Contains('\''))))
                {
                    record.Error($"'{record.Text(0)}' is not modelled.", "Replace it by a load or a generator.");
                    return;
                }
            }
        }
    }

    private List<RawRecord> Single(string kind) => Section(kind, (_, _) => false).ConvertAll(record => record[0]);

    /// <param name="kind">What its records are.</param>
    /// <param name="goesOn">Whether a record has a further line, given its first one and all so far.</param>
    private List<List<RawRecord>> Section(string kind, Func<RawRecord, List<RawRecord>, bool> goesOn)
    {
        List<List<RawRecord>> records = [];
        while (!ended && Required(kind) is { EndsSection: false } first && !(ended = first.EndsFile))
        {
            List<RawRecord> taken = [first];
            while (goesOn(first, taken))
            {
                taken.Add(Required(kind));
            }

            records.Add(taken);
        }

        return records;
    }

    private RawRecord Required(string kind)
    {
        var record = Next(kind);
        if (record is null)
        {
            Stop(
                Array.FindLastIndex(lines, line => line != "") + 1, $"The file ends within its {kind} data, so it is cut off.",
                "Copy or save it again. If nothing is missing, end it with a line that holds Q.");
        }
        else if (record.HasOpenQuote)
        {
            record.Error($"has a quote that is not closed.", "Close it.");
        }

        return record!;
    }

    private RawRecord? Next(string kind)
    {
        while (next < lines.Length)
        {
            var text = lines[next++];
            if (!text.AsSpan().TrimStart().StartsWith("@!") && new RawRecord(text, next, kind, findings) is { Count: > 0 } record)
            {
                return record;
            }
        }

        return null;
    }

    private void Stop(int line, FormattableString cause, string remedy)
    {
        findings.Error(line, cause, remedy);
        findings.ThrowIfAnyError();
    }
}
