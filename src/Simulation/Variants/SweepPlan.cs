using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Variants;

/// <summary>Every combination of some values, each read and checked. It keeps no scenario, since each may be large.</summary>
internal sealed class SweepPlan
{
    public const int MaxVariants = 10_000;

    private readonly Func<IReadOnlyList<Override>, Scenario> load;

    /// <param name="file">The scenario.</param>
    /// <param name="casePaths">Further folders to look in.</param>
    /// <param name="periods">Replaces the scenario's number of periods.</param>
    /// <param name="set">What all variants share.</param>
    /// <param name="varied">The paths, each with its values between commas. The last changes fastest.</param>
    /// <param name="cancellation">Stops the checks.</param>
    /// <exception cref="InputException">A variant is wrong.</exception>
    public SweepPlan(
        string file, IReadOnlyList<string> casePaths, int? periods, IReadOnlyList<Override> set, IReadOnlyList<Override> varied,
        CancellationToken cancellation)
    {
        load = values => ScenarioReader.Read(file, new Sources(casePaths, [.. set, .. values]), periods);
        Paths = [.. varied.Select(change => change.Path)];
        var combinations = Combine(set, varied);
        List<(InputError Error, Override[] Values)> errors = [], warnings = [];
        List<Variant> variants = [];
        string? name = null;
        foreach (var values in combinations)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                var scenario = load(values);
                if (scenario.Dsos.FirstOrDefault(dso => dso.IsExternal) is { } outsider)
                {
                    throw new InputException(
                        file, 0, $"A sweep cannot reach the external DSO '{outsider.Name}'.",
                        "Use 'run --mqtt', then 'compare'.");
                }

                name ??= scenario.Name;
                variants.Add(new Variant(values, Variant.DigestOf(scenario)));
                warnings.AddRange(scenario.Warnings.Select(warning => (warning, values)));
            }
            catch (InputException fault)
            {
                errors.AddRange(fault.Errors.Select(error => (error, values)));
            }
        }

        if (errors.Count > 0)
        {
            throw new InputException([.. Once(errors, combinations.Count).Take(100)]);
        }

        (Name, Variants) = (name!, variants);
        Warnings = [.. Once(warnings, combinations.Count), .. Twins(variants)];
    }

    /// <summary>The scenario's name.</summary>
    public string Name { get; }

    public IReadOnlyList<string> Paths { get; }

    public IReadOnlyList<Variant> Variants { get; }

    public IReadOnlyList<InputError> Warnings { get; }

    /// <exception cref="InputException">Its files are no longer those that were checked.</exception>
    public Scenario Load(Variant variant) => load(variant.Values) is var scenario && Variant.DigestOf(scenario) == variant.Digest
        ? scenario
        : throw new InputException("sweep", 0, "The scenario's files have changed since the sweep began.", "Run it again.");

    private static List<Override[]> Combine(IReadOnlyList<Override> set, IReadOnlyList<Override> varied)
    {
        List<Override[]> combinations = [[]];
        foreach (var (k, change) in varied.Index())
        {
            if (set.Concat(varied.Take(k)).FirstOrDefault(other => other.Steps.SequenceEqual(change.Steps)) is { } rival)
            {
                throw new InputException(
                    change.Origin, 0, $"Another {rival.Option} gives this path too.", "Give all its values in one --vary.");
            }

            var values = change.Alternatives();
            if ((long)combinations.Count * values.Count > MaxVariants)
            {
                throw new InputException(change.Origin, 0, $"There are over {MaxVariants} combinations.", "Split the sweep.");
            }

            combinations = [.. combinations.SelectMany(before => values.Select(value => (Override[])[.. before, value]))];
        }

        return combinations;
    }

    /// <summary>Each finding once, with the first variant that has it unless all do.</summary>
    private static IEnumerable<InputError> Once(List<(InputError Error, Override[] Values)> found, int variants) =>
        found.GroupBy(finding => finding.Error, finding => finding.Values).Select(same => same.Count() >= variants
            ? same.Key
            : same.Key with { Cause = $"With {Variant.Describe(same.First())}: {same.Key.Cause}" });

    private static IEnumerable<InputError> Twins(List<Variant> variants) => variants.GroupBy(variant => variant.Digest)
        .Where(same => same.Count() > 1).Take(1).Select(same => new InputError(
            "--vary",
            0,
            $"{string.Join(" and ", same.Take(2).Select(twin => Variant.Describe(twin.Values)))} give the same inputs.",
            "Such variants share one run."));
}
