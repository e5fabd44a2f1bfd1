using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Input;
using FlexSim.Simulation.Profiles;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>
/// The files that one scenario names. Each is read once, however many DSOs share it; one that is wrong gives null.
/// </summary>
internal sealed class Sources(IReadOnlyList<string> casePaths, IReadOnlyList<Override>? overrides = null)
{
    private const string CaseRemedy =
        "Run within the time that the case's profiles cover, or give 'case_start': their time that meets the first period.";

    private readonly FileFinder finder = new(casePaths);
    private readonly Dictionary<(string Path, object Use), object?> read = [];
    private readonly List<ProfileAccount> profiles = [];

    public Problems Problems { get; } = new();

    /// <summary>How each profile was read from its file; once for a definition that several DSOs share.</summary>
    public IReadOnlyList<ProfileAccount> Profiles => [.. profiles.Distinct()];

    /// <summary>The file that the user started from. Nothing can be checked without it, so its faults throw.</summary>
    public Node Yaml(string path) => File.Exists(path)
        ? Overrides.Apply(YamlFile.Read(path, Problems), overrides ?? [], this)
        : throw (Directory.Exists(path)
            ? new InputException(
                path, 0, "This is a folder.", $"Give a file in it, such as {Path.Combine(path, "scenario.yaml")}.")
            : new InputException(path, 0, "There is no such file.", FileFinder.Hint(path) ?? "Check the path."));

    public Node? Yaml(Node name) => name.Content ?? Once(name, "file", nameof(Yaml), path => YamlFile.Read(path, Problems));

    public CaseFile? Case(Node name) => Once(name, "case", nameof(Case), path =>
    {
        var file = CaseFile.Read(path, asOperator: true);
        Problems.Warn(file.Warnings);
        return file;
    });

    public FeederCase? Feeder(Node name, FeederOptions options) => Once(name, "case", options, path =>
    {
        var file = CaseFile.ReadFeeder(path, options);
        Problems.Warn(file.Warnings);
        return file;
    });

    public double[]? Profile(string profile, Node name, ProfileRequest request, Horizon horizon)
    {
        var file = Once(name, "file", nameof(Profile), ProfileFile.Read);
        return Recorded(profile, name, file is null ? null : Once(name, "file", request, _ => file.Sample(request, horizon)));
    }

    /// <summary>A column of a table that the named case brings.</summary>
    public double[]? Profile(CaseTable table, Node name, ProfileRequest request, Horizon horizon)
    {
        var file = Once(table.Path, nameof(Profile), _ => ProfileFile.Of(table.Read(), table.Path));
        return Recorded(request.Column!, name, file is null ? null : Once(table.Path, request, _ =>
        {
            try
            {
                return file.Sample(request, horizon);
            }
            catch (InputException fault)
            {
                // The keys of a profile, which these remedies name, cannot be given for a case's own.
                throw new InputException([.. fault.Errors.Select(error =>
                    error.Remedy.Contains("the profile", StringComparison.Ordinal)
                        ? error with { Remedy = CaseRemedy } : error)]);
            }
        }));
    }

    private double[]? Recorded(string profile, Node name, SampledProfile? sampled)
    {
        if (sampled is null)
        {
            return null;
        }

        Problems.Warn(sampled.Warnings);
        profiles.Add(sampled.Account with { Name = profile, DefinedAt = name.Origin ?? $"{name.File}:{name.Line}" });
        return sampled.Values;
    }

    private T? Once<T>(Node name, string key, object use, Func<string, T> reader)
        where T : class =>
        Problems.Text(name, key) is not null && Problems.Collect(() => finder.Find(name)) is { } path
            ? Once(path, use, reader)
            : null;

    private T? Once<T>(string path, object use, Func<string, T> reader)
        where T : class
    {
        var entry = (Path.GetFullPath(path), use);
        if (!read.TryGetValue(entry, out var value))
        {
            read[entry] = value = Problems.Collect(() => reader(path));
        }

        return (T?)value;
    }
}
