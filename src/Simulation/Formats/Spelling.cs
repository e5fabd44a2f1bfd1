namespace FlexSim.Simulation.Formats;

/// <summary>Words for messages, above all about a name that is not known.</summary>
internal static class Spelling
{
    private const int MostListed = 20;
    private const int LongestQuote = 80;

    public static string Quote(string text)
    {
        var shown = string.Concat(text.Take(LongestQuote).Select(c => char.IsControl(c) ? ' ' : c));
        return text.Length > LongestQuote ? $"'{shown}…'" : $"'{shown}'";
    }

    public static string Capitalize(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    /// <summary>"1 period", "2 periods".</summary>
    public static string Count(long count, string thing) => $"{count} {thing}{(count == 1 ? "" : "s")}";

    /// <summary>"a, b and 3 more".</summary>
    public static string Some(IReadOnlyList<string> names, int most = MostListed) =>
        string.Join(", ", names.Take(most)) + (names.Count > most ? $" and {names.Count - most} more" : "");

    /// <summary>Names the nearest known name if one is near, and otherwise lists the known ones.</summary>
    public static string Suggest(string given, IReadOnlyCollection<string> known, string plural) =>
        Nearest(given, known) is { } nearest ? $"Did you mean '{nearest}'?"
        : known.Count == 0 ? $"There are no {plural}."
        : $"The {plural} are {string.Join(", ", known.Take(MostListed))}{(known.Count > MostListed ? ", …" : ".")}";

    public static string? Nearest(string given, IEnumerable<string> known) => Near(given, known).FirstOrDefault();

    /// <summary>The known names that are near, the nearest first.</summary>
    public static IEnumerable<string> Near(string given, IEnumerable<string> known)
    {
        var word = given[..Math.Min(given.Length, 200)].ToUpperInvariant();
        return known
            .Select(name => (Name: name, Upper: name[..Math.Min(name.Length, 200)].ToUpperInvariant()))
            .Select(other => (other.Name, Edits: Distance(word, other.Upper), Part: Overlap(word, other.Upper)))
            .Where(other => other.Part || other.Edits <= Math.Min(word.Length - 1, Math.Max(2, word.Length / 3)))
            .OrderBy(other => other.Part ? Math.Min(other.Edits, 1.5) : other.Edits)
            .ThenBy(other => other.Edits)
            .Select(other => other.Name);

        static bool Overlap(string a, string b) => Math.Min(a.Length, b.Length) >= 3 && (a.Contains(b) || b.Contains(a));
    }

    /// <summary>The insertions, deletions, changes and swaps of neighbours that turn one word into another.</summary>
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
