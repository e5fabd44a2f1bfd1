using System.Text.RegularExpressions;

namespace FlexSim.Simulation;

/// <summary>A file that appears whole or not at all. Until it is committed, an older file of its name stays as it is.</summary>
internal sealed partial class AtomicFile : IDisposable
{
    private readonly string path;
    private readonly string draft;
    private readonly FileStream stream;

    public AtomicFile(string path)
    {
        this.path = path;
        RemoveAbandonedDrafts();
        draft = $"{path}.{Path.GetRandomFileName()}.partial";

        // Without a buffer, closing cannot fail on a full disk.
        stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
    }

    /// <summary>Unbuffered, so write it in large pieces.</summary>
    public Stream Stream => stream;

    public static void Write(string path, ReadOnlySpan<byte> contents, bool durable = true)
    {
        using var file = new AtomicFile(path);
        file.Stream.Write(contents);
        file.Commit(durable);
    }

    /// <param name="durable">Waits for the disk, without which a power cut can leave the file empty.</param>
    public void Commit(bool durable = true)
    {
        stream.Flush(flushToDisk: durable);
        stream.Dispose();
        File.Move(draft, path, overwrite: true);
        if (durable)
        {
            Disk.SyncNameOf(path);
        }
    }

    public void Dispose()
    {
        stream.Dispose();
        File.Delete(draft);
    }

    [GeneratedRegex(@"^(.+)\.[a-z0-5]{8}\.[a-z0-5]{3}\.partial$")]
    private static partial Regex DraftName();

    /// <summary>A killed process leaves its draft behind. One that a live process is writing is locked, and stays.</summary>
    private void RemoveAbandonedDrafts()
    {
        // Only a name that we could have made: other programs end theirs in .partial too.
        var name = Path.GetFileName(path);
        foreach (var old in Directory.GetFiles(Path.GetDirectoryName(Path.GetFullPath(path))!, $"{name}.*.partial")
            .Where(old => DraftName().Match(Path.GetFileName(old)).Groups[1].Value == name))
        {
            try
            {
                new FileStream(old, FileMode.Open, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
            }
            catch (IOException)
            {
                // It is in use, or gone already.
            }
        }
    }
}
