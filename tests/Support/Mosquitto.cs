using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace FlexSim.Support;

/// <summary>A real mosquitto broker on a free loopback port.</summary>
internal sealed class Mosquitto : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly ConcurrentQueue<string> log = new();
    private readonly string settings;
    private Process? process;

    /// <param name="configure">Writes any files that the broker needs, and returns further lines for its configuration.</param>
    public Mosquitto(Func<TempFolder, string>? configure = null)
    {
        settings = configure?.Invoke(folder) ?? "allow_anonymous true";

        // Another process may take the port between our finding it and the broker's binding it.
        for (var tries = 1; ; tries++)
        {
            Port = FreePort();
            try
            {
                Start();
                return;
            }
            catch (InvalidOperationException) when (tries < 5)
            {
            }
        }
    }

    public int Port { get; }

    public string Url => $"mqtt://127.0.0.1:{Port}";

    /// <summary>What the broker has logged, over all its starts.</summary>
    public string Log => string.Join('\n', log);

    /// <summary>A broker that keeps sessions and retained messages across <see cref="Stop"/>.</summary>
    public static Mosquitto Persistent() =>
        new(folder => $"allow_anonymous true\npersistence true\npersistence_location {folder.Path}/");

    public static int FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return ((IPEndPoint)listener.LocalEndpoint).Port;
    }

    /// <summary>Writes a password file and returns the lines that make the broker ask for it.</summary>
    public static string Logins(TempFolder folder, params (string User, string Password)[] logins)
    {
        var file = folder.Write("passwords", string.Concat(logins.Select(login => $"{login.User}:{login.Password}\n")));
        using var hashing = Process.Start("mosquitto_passwd", ["-U", file]);
        hashing.WaitForExit();
        return $"allow_anonymous false\npassword_file {file}\n";
    }

    public void Start()
    {
        // Started by root, mosquitto would turn into a user who cannot read the folder.
        var file = folder.Write("mosquitto.conf", $"user {Environment.UserName}\nlistener {Port} 127.0.0.1\n{settings}\n");
        var program = File.Exists("/usr/sbin/mosquitto") ? "/usr/sbin/mosquitto" : "mosquitto";
        var running = new TaskCompletionSource<bool>(TaskCreationOptions.RunContinuationsAsynchronously);
        process = Process.Start(new ProcessStartInfo(program, ["-c", file]) { RedirectStandardError = true })!;
        var errors = process.StandardError;
        new Thread(() =>
        {
            while (errors.ReadLine() is { } line)
            {
                log.Enqueue(line);
                _ = line.EndsWith(" running", StringComparison.Ordinal) && running.TrySetResult(true);
            }

            running.TrySetResult(false);
        })
        { IsBackground = true }.Start();
        if (!running.Task.Wait(TimeSpan.FromMinutes(1)) || !running.Task.Result)
        {
            Kill();
            throw new InvalidOperationException($"mosquitto did not start:\n{Log}");
        }
    }

    /// <summary>Shuts the broker down in good order.</summary>
    public void Stop()
    {
        using var signal = Process.Start("sh", ["-c", $"kill -TERM {process!.Id.ToString(CultureInfo.InvariantCulture)}"]);
        signal.WaitForExit();
        process.WaitForExit();
        Kill();
    }

    /// <summary>Ends the broker at once, as a crash would.</summary>
    public void Kill()
    {
        process?.Kill();
        process?.WaitForExit();
        process?.Dispose();
        process = null;
    }

    public void Dispose()
    {
        Kill();
        folder.Dispose();
    }
}
