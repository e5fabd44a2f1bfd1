using System.IO.Compression;
using FlexSim.Models.Input;

namespace FlexSim.Models.Grids.Readers.SimBench;

/// <summary>The CSV files of a SimBench grid, in a folder or a zip archive. An archive is read in place.</summary>
internal sealed class TableSet
{
    private const long MaxTableBytes = 256 << 20, MaxArchiveBytes = 1L << 30;
    private const int MaxEntries = 10_000;
    private const string Nodes = "Node.csv", Remedy = "Download it again from simbench.de.";

    private static readonly uint[] CrcSteps = [.. Enumerable.Range(0, 256)
        .Select(n => Enumerable.Range(0, 8).Aggregate((uint)n, (crc, _) => (crc >> 1) ^ ((crc & 1) * 0xEDB88320)))];

    private readonly string root;
    private readonly bool zipped;

    /// <summary>Each file's path below the root, by its name in any letter case.</summary>
    private readonly Dictionary<string, string> files = new(StringComparer.OrdinalIgnoreCase);

    public TableSet(string path)
    {
        root = IsNodes(path) ? Path.GetDirectoryName(path) is { Length: > 0 } folder ? folder : "." : path;
        zipped = !Directory.Exists(root);
        var all = zipped ? InArchive(Entries) : Names(root);
        if (all.FindAll(IsNodes) is var nodes && nodes.Count != 1)
        {
            throw new InputException(
                path, 0,
                $"This {(zipped ? "archive" : "folder")} has {(nodes.Count == 0 ? "no" : "more than one")} {Nodes}.",
                "Give the folder or archive of one SimBench grid, or the file of another kind of case.");
        }

        foreach (var file in all.Where(file => FolderOf(file) == FolderOf(nodes[0])).Order(StringComparer.Ordinal))
        {
            files.TryAdd(file[FolderOf(file).Length..], file);
        }
    }

    /// <summary>Whether a path is meant as a SimBench grid.</summary>
    public static bool Claims(string path) =>
        Directory.Exists(path) || IsNodes(path) || path.EndsWith(".zip", StringComparison.OrdinalIgnoreCase);

    public static bool IsNodes(string file) => file[FolderOf(file).Length..].Equals(Nodes, StringComparison.OrdinalIgnoreCase);

    public static bool IsGridFolder(string path) => Directory.Exists(path) && Names(path).Exists(IsNodes);

    public bool Has(string table) => files.ContainsKey($"{table}.csv");

    /// <summary>Where a table is, for messages.</summary>
    public string PathOf(string table) => Path.Join(root, files.GetValueOrDefault($"{table}.csv", $"{table}.csv"));

    public string Read(string table) => !zipped ? TextFile.Read(PathOf(table), MaxTableBytes) : InArchive(archive =>
    {
        // The stated size bounds what is read, whatever the packed data would give.
        var entry = archive.GetEntry(files[$"{table}.csv"])!;
        var bytes = entry.Length <= MaxTableBytes ? new byte[entry.Length] : throw new InputException(
            PathOf(table), 0, $"The file unpacks to more than the limit of {MaxTableBytes >> 20} MB.", "Cut it, or check it.");
        using var stream = entry.Open();
        stream.ReadExactly(bytes);
        return ~bytes.Aggregate(uint.MaxValue, (crc, next) => CrcSteps[(byte)(crc ^ next)] ^ (crc >> 8)) == entry.Crc32
            ? TextFile.Of(bytes, PathOf(table))
            : throw new InputException(PathOf(table), 0, "The packed file is damaged: its checksum is wrong.", Remedy);
    });

    private static string FolderOf(string file) => file[..(file.LastIndexOfAny(['/', '\\']) + 1)];

    private static List<string> Names(string folder) =>
        [.. Directory.EnumerateFiles(folder, "*", new EnumerationOptions()).Take(MaxEntries)
            .Select(file => Path.GetFileName(file))];

    private List<string> Entries(ZipArchive archive) =>
        archive.Entries.Count <= MaxEntries && archive.Entries.Sum(entry => (double)(ulong)entry.Length) <= MaxArchiveBytes
            ? [.. archive.Entries.Select(entry => entry.FullName)]
            : throw new InputException(
                root, 0, $"The archive has over {MaxEntries} files, or unpacks to over {MaxArchiveBytes >> 30} GB.",
                "Check that it is the right file, or unpack it and give the grid's folder.");

    private T InArchive<T>(Func<ZipArchive, T> read)
    {
        try
        {
            using var archive = ZipFile.OpenRead(root);
            return read(archive);
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException(root, 0, "The file does not exist.", "Check the path.");
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException or NotSupportedException or ArgumentException
            or UnauthorizedAccessException)
        {
            throw new InputException(root, 0, $"The archive cannot be read, or is cut off: {fault.Message}", Remedy);
        }
    }
}
