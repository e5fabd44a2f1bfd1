using System.Text.Json;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Journal;

/// <summary>
/// Where the log of a run's folder is: in <c>journal/events.db</c>, or where <c>journal/postgres.json</c> points.
/// </summary>
/// <param name="Folder">The run's folder.</param>
/// <param name="Store">The database.</param>
/// <param name="RunId">The run's id in a database that holds many; null for SQLite.</param>
internal sealed record JournalLocation(string Folder, JournalStore Store, string? RunId)
{
    private const string Database = "events.db", Pointer = "postgres.json";

    /// <summary>The place of a new run. Nothing is written yet.</summary>
    public static JournalLocation ForNewRun(string folder, string runId, string? url) => url is null
        ? new(folder, new SqliteStore(PathOf(folder, Database)), null)
        : new(folder, new PostgresStore(url), runId);

    /// <summary>Whether a folder holds a run.</summary>
    public static bool Exists(string folder) => File.Exists(PathOf(folder, Database)) || File.Exists(PathOf(folder, Pointer));

    /// <param name="folder">The run's folder.</param>
    /// <param name="url">Replaces the remembered PostgreSQL URL, to add its password or because the database has moved.</param>
    public static JournalLocation Find(string folder, string? url = null)
    {
        if (File.Exists(PathOf(folder, Pointer)))
        {
            var (runId, remembered) = ReadPointer(PathOf(folder, Pointer));
            return new(folder, new PostgresStore(url ?? remembered), runId);
        }

        if (!File.Exists(PathOf(folder, Database)))
        {
            var cause = Directory.Exists(folder) ? $"This folder holds no run: it has no journal/{Database}."
                : File.Exists(folder) ? "This is a file, not a run's folder." : "There is no such folder.";
            throw new InputException(folder, 0, cause, "Name a folder that 'flexsim run' wrote.");
        }

        return url is null
            ? new(folder, new SqliteStore(PathOf(folder, Database)), null)
            : throw new InputException("--journal", 0, $"The log of {folder} is in the folder itself.", "Leave the option out.");
    }

    public static string PathOf(string folder, string file) => Path.Combine(folder, "journal", file);

    /// <summary>Lets the folder remember a PostgreSQL database, without its password.</summary>
    public void Remember()
    {
        if (RunId is not null)
        {
            using var file = new AtomicFile(PathOf(Folder, Pointer));
            JsonSerializer.Serialize(
                file.Stream, new Dictionary<string, string> { ["run"] = RunId, ["url"] = Store.Description });
            file.Commit();
        }
    }

    private static (string RunId, string Url) ReadPointer(string path)
    {
        try
        {
            var pointer = JsonSerializer.Deserialize<Dictionary<string, string?>>(File.ReadAllText(path));
            return (pointer?.GetValueOrDefault("run") ?? throw new JsonException(),
                pointer.GetValueOrDefault("url") ?? throw new JsonException());
        }
        catch (JsonException)
        {
            throw LogDamage.At(path, "The file does not name a run and a database.");
        }
    }
}
