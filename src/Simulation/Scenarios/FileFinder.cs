using FlexSim.Models.Grids.Readers.SimBench;
using FlexSim.Models.Input;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>
/// Finds a named file: beside the file that names it, then in each case path, then by its name alone in and below each case path.
/// Paths written on Windows, with backslashes or in another letter case, are found too. One from the command line is also
/// looked for in the current folder. A SimBench grid's folder counts as a file.
/// </summary>
internal sealed class FileFinder(IReadOnlyList<string> casePaths)
{
    private const int MaxSearched = 200_000;

    private static readonly EnumerationOptions Below = new() { RecurseSubdirectories = true, MaxRecursionDepth = 3 };

    private readonly Dictionary<string, ILookup<string, string>> byName = [];

    /// <summary>Suggests a file beside a missing one.</summary>
    public static string? Hint(string path) =>
        Spelling.Nearest(Path.GetFileName(path), Names(Path.GetDirectoryName(path) ?? "")) is { } near
            ? $"Did you mean '{near}'?"
            : null;

    public string Find(Node name)
    {
        var written = name.Text!.Trim().Replace('\\', '/').TrimEnd('/');
        if (written.Any(char.IsControl))
        {
            throw new InputException(
                [name.Error($"{name.Shown} is not a path.", "Put a path with backslashes in single quotes.")]);
        }

        var home = Path.GetDirectoryName(name.File) ?? "";
        string[] folders = name.Origin is null ? [home, .. casePaths] : [home, "", .. casePaths];
        if (folders.Select(folder => Locate(folder, written)).OfType<string>().FirstOrDefault() is { } direct)
        {
            return direct;
        }

        foreach (var folder in casePaths)
        {
            switch (Search(folder, written))
            {
                case [var only]:
                    return only;
                case [var first, var second, ..]:
                    throw new InputException(
                        [name.Error($"{name.Shown} could be {first} or {second}.", "Give a narrower --case-path.")]);
            }
        }

        var missing = casePaths.FirstOrDefault(folder => !Directory.Exists(folder));
        var searched = string.Join(" or ", folders.Distinct().Select(folder => folder is "" ? "the current folder" : folder));
        throw new InputException([name.Error(
            $"The file {name.Shown} is not in {searched}.",
            missing is not null ? $"Check --case-path {missing}: there is no such folder."
            : Hint(Path.Combine(home, written))
                ?? "Correct the path, or name the folder that holds the file with --case-path DIR.")]);
    }

    private static string? Locate(string folder, string written)
    {
        var path = Path.Combine(folder, written);
        if (!Holds(path) && !Path.IsPathRooted(written))
        {
            path = written.Split('/').Aggregate(folder, (parent, part) => Path.Combine(parent, AsOnDisk(parent, part)));
        }

        return Holds(path) ? path : null;
    }

    private static bool Holds(string path) => File.Exists(path) || TableSet.IsGridFolder(path);

    /// <summary>The one entry of a folder that has this name in any letter case.</summary>
    private static string AsOnDisk(string folder, string name) =>
        !Path.Exists(Path.Combine(folder, name))
        && Names(folder).Where(entry => entry.Equals(name, StringComparison.OrdinalIgnoreCase)).ToList() is [var only]
            ? only
            : name;

    private static IEnumerable<string> Names(string folder) => Directory.Exists(folder is "" ? "." : folder)
        ? Directory.EnumerateFileSystemEntries(folder is "" ? "." : folder, "*", new EnumerationOptions())
            .Take(MaxSearched).Select(entry => Path.GetFileName(entry)).Order(StringComparer.Ordinal)
        : [];

    private List<string> Search(string folder, string written)
    {
        var name = Path.GetFileName(written);
        if (Locate(folder, name) is { } top)
        {
            return [top];
        }

        if (!byName.TryGetValue(folder, out var files))
        {
            byName[folder] = files = (Directory.Exists(folder) ? Directory.EnumerateFiles(folder, "*", Below) : [])
                .Take(MaxSearched)
                    .SelectMany(path => TableSet.IsNodes(path) ? [path, Path.GetDirectoryName(path)!] : new[] { path })
                .ToLookup(path => Path.GetFileName(path), StringComparer.OrdinalIgnoreCase);
        }

        return [.. files[name].Order(StringComparer.Ordinal)];
    }
}
