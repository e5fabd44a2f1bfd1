using System.Security.Cryptography;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Scenarios;
using Google.Protobuf;

namespace FlexSim.Simulation.Variants;

/// <summary>One combination of a sweep's values.</summary>
/// <param name="Values">One for each varied path.</param>
/// <param name="Digest">Stands for all that its results depend on.</param>
internal sealed record Variant(IReadOnlyList<Override> Values, string Digest)
{
    private const int LongestHint = 40;

    /// <summary>Only harmless letters of the values reach it. A run is found again by the digest alone.</summary>
    public string FolderName
    {
        get
        {
            var words = string.Join('_', Values.Select(change => change.Value)).Take(LongestHint)
                .Select(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' ? letter : '-');
            return $"{string.Concat(words).Trim('-', '.')}-{Digest}".TrimStart('-');
        }
    }

    public static string Describe(IEnumerable<Override> values) =>
        string.Join(", ", values.Select(change => $"{change.Path}={change.Value}"));

    /// <summary>The digest of a run's first events, which hold every resolved input, without its id and its time.</summary>
    public static string DigestOf(Scenario scenario)
    {
        var run = RunStart.Describe(scenario, null, PlugIns.None);
        run.RunId = "";
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var (_, fact) in RunStart.FirstEvents(scenario, run, null))
        {
            fact.UnixMs = 0;
            hash.AppendData(fact.ToByteArray());
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset(), 0, 8);
    }
}
