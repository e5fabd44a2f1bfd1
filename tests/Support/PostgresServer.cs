using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using Xunit;

namespace FlexSim.Support;

/// <summary>A real PostgreSQL server on a free loopback port. It starts on first use, so it can be a class fixture.</summary>
public sealed class PostgresServer : IDisposable
{
    public const string Password = "pw-7c1e5a90d3";

    private readonly Lazy<(string Folder, int Port)> server;
    private bool running;

    public PostgresServer() => server = new(Create);

    public string Url => $"postgres://flexsim:{Password}@127.0.0.1:{server.Value.Port}/postgres";

    public string UrlWithoutPassword => Url.Replace($":{Password}", "", StringComparison.Ordinal);

    /// <summary>
    /// Starts the server, again on the same port after <see cref="Stop"/>, and waits until it accepts connections.
    /// </summary>
    public void Start() => Start(server.Value.Folder, server.Value.Port);

    /// <summary>Ends the server as a crash would.</summary>
    public void Stop()
    {
        if (running)
        {
            Run("pg_ctl", "stop", "-D", PathOf("data"), "-m", "immediate", "-w");
            running = false;
        }
    }

    /// <summary>Keeps a copy of the database as it is now: a standby that gets nothing more.</summary>
    public void MakeStandby() =>
        Run("pg_basebackup", "-d", Url, "-D", PathOf("standby"), "-c", "fast", "--no-sync", "--no-manifest", "-X", "fetch");

    /// <summary>The server crashes, and the standby takes its address.</summary>
    public void FailOver()
    {
        Stop();
        Directory.Delete(PathOf("data"), recursive: true);
        Directory.Move(PathOf("standby"), PathOf("data"));
        Start();
    }

    public void Sql(params string[] commands) =>
        Execute([Tool("psql"), "-X", "-v", "ON_ERROR_STOP=1", Url, .. commands.SelectMany(command => new[] { "-c", command })]);

    /// <summary>Changes the server's settings, each given as <c>name = value</c>.</summary>
    public void Set(params string[] settings) =>
        Sql([.. settings.Select(setting => $"ALTER SYSTEM SET {setting}"), "SELECT pg_reload_conf()"]);

    /// <summary>Writes a file of the data folder, for the next start.</summary>
    public void Put(string file, string text)
    {
        var path = PathOf($"data/{file}");
        File.WriteAllText(path, text);
        Execute("chmod", "600", path);
        Execute("chown", Environment.IsPrivilegedProcess ? "nobody" : Environment.UserName, path);
    }

    /// <summary>Whether PostgreSQL's own client gets in, with these variables and no others.</summary>
    public static bool PsqlConnects(string url, IReadOnlyDictionary<string, string> environment)
    {
        try
        {
            Execute(["env", "-i", .. environment.Select(pair => $"{pair.Key}={pair.Value}"), Tool("psql"), "-Xw", url, "-c", ""]);
            return true;
        }
        catch (InvalidOperationException)
        {
            return false;
        }
    }

    public void Dispose()
    {
        if (server.IsValueCreated)
        {
            Stop();
            Directory.Delete(server.Value.Folder, recursive: true);
        }
    }

    private string PathOf(string name) => Path.Combine(server.Value.Folder, name);

    private (string, int) Create()
    {
        Tool("initdb");
        var folder = Directory.CreateTempSubdirectory("flexsim-postgres-").FullName;
        File.WriteAllText(Path.Combine(folder, "password"), Password);
        if (Environment.IsPrivilegedProcess)
        {
            Execute("chown", "-R", "nobody", folder);
        }

        Run("initdb", "-D", Path.Combine(folder, "data"), "-U", "flexsim", "--pwfile", Path.Combine(folder, "password"),
            "--auth", "scram-sha-256", "--no-sync", "--no-locale", "-E", "UTF8");
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        var port = ((IPEndPoint)listener.LocalEndpoint).Port;
        listener.Stop();
        Start(folder, port);
        return (folder, port);
    }

    private void Start(string folder, int port)
    {
        if (!running)
        {
            Run("pg_ctl", "start", "-D", Path.Combine(folder, "data"), "-l", Path.Combine(folder, "server.log"), "-w", "-t",
                "300",
                "-o", $"-p {port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off -c shared_buffers=32MB");
            running = true;
        }
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private static void Run(string tool, params string[] arguments) =>
        Execute(Environment.IsPrivilegedProcess ? ["runuser", "-u", "nobody", "--", Tool(tool), .. arguments] : [Tool(tool),
            .. arguments]);

    private static void Execute(params string[] command)
    {
        using var process = Process.Start(new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Path.GetTempPath(),
        })!;
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"{string.Join(' ', command)} failed:\n{output}\n{errors.Result}");
        }
    }

    /// <summary>Finds a server program. Without one the calling test is skipped, or fails in CI.</summary>
    private static string Tool(string name)
    {
        const string Debian = "/usr/lib/postgresql";
        var versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian).OrderDescending().ToArray() : [];
        var found = versions.Select(version => Path.Combine(version, "bin"))
            .Concat(Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [])
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Skip.If(found is null && Environment.GetEnvironmentVariable("CI") != "true", "PostgreSQL is not installed.");
        return found ?? throw new FileNotFoundException($"PostgreSQL's {name} is not installed.");
    }
}
