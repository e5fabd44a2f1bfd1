using System.Globalization;

namespace FlexSim.Models.Grids.Readers.Psse;

/// <summary>
/// A line of a RAW file, with fields counted from 0. Commas or blanks part them, a slash starts a comment, and a field that is
/// left out has its default. A bad value is reported and reading goes on.
/// </summary>
internal sealed class RawRecord
{
    private const double Largest = 1e15;

    private readonly List<string> fields = [];
    private readonly Findings findings;
    private readonly bool startsQuoted;

    public RawRecord(string text, int line, string kind, Findings findings)
    {
        (Line, Kind, this.findings) = (line, kind, findings);
        var rest = text.AsSpan().Trim();
        startsQuoted = rest is ['\'' or '"', ..];
        while (rest is [not '/', ..])
        {
            var quoted = rest[0] is '\'' or '"';
            var end = quoted ? rest[1..].IndexOf(rest[0]) + 1 : rest.IndexOfAny(", \t/");
            HasOpenQuote |= quoted && end == 0;
            end = end < 0 || HasOpenQuote ? rest.Length : end;
            fields.Add(PartNames.Clean((quoted ? rest[1..end] : rest[..end]).ToString()));
            rest = rest[Math.Min(rest.Length, quoted ? end + 1 : end)..].TrimStart();
            rest = rest is [',', .. var next] ? next.TrimStart() : rest;
        }
    }

    public int Line { get; }

    /// <summary>What a message calls it.</summary>
    public string Kind { get; }

    public int Count => fields.Count;

    public bool HasOpenQuote { get; }

    public bool EndsSection => !startsQuoted && Text(0) == "0";

    public bool EndsFile => !startsQuoted && Text(0) is "Q" or "q";

    public string Text(int field) => field < fields.Count ? fields[field] : "";

    /// <summary>A field's number; without a fallback it is required. Fortran writes exponents with a D too.</summary>
    public double Number(int field, string name, double? fallback = null) =>
        Text(field) == "" && fallback is { } usual ? usual
        : double.TryParse(Text(field).Replace('D', 'E').Replace('d', 'E'), NumberStyles.Float, CultureInfo.InvariantCulture,
            out var value) && Math.Abs(value) <= Largest ? value
        : Refuse(field, name, "a number");

    public double Positive(int field, string name, double? fallback = null) =>
        Number(field, name, fallback) is > 1 / Largest and var value ? value : Refuse(field, name, "a positive number");

    public int Whole(int field, string name, int least, int most, int? fallback = null) =>
        (int)(Number(field, name, fallback) is var value && double.IsInteger(value) && value >= least && value <= most
            ? value
            : Math.Clamp(Refuse(field, name, $"a whole number from {least} to {most}"), least, most));

    public bool InService(int field) => Whole(field, "the status", 0, 1, 1) == 1;

    /// <summary>A rating, of which 0 means none.</summary>
    public double Rating(int field) => Number(field, "the rating", 0) is > 0 and var mva ? mva : double.PositiveInfinity;

    public void Error(FormattableString cause, string remedy) =>
        findings.Error(Line, $"The {Kind} record {FormattableString.Invariant(cause)}", remedy);

    public void Warn(FormattableString cause, string remedy) =>
        findings.Warn(Line, $"The {Kind} record {FormattableString.Invariant(cause)}", remedy);

    private double Refuse(int field, string name, string wanted)
    {
        var text = Text(field)[..Math.Min(40, Text(field).Length)];
        Error(
            $"has {(text == "" ? "nothing" : $"'{text}'")} for {name}, its field {field + 1}.",
            $"Give {wanted}, and check the revision on the file's first line.");
        return 1;
    }
}
