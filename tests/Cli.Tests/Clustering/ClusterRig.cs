using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Scenarios;
using EventLog = FlexSim.Simulation.Journal.EventLog;

namespace FlexSim.Cli.Tests.Clustering;

/// <summary>A run and its workers as real processes on loopback.</summary>
internal sealed class ClusterRig(string journal) : IDisposable
{
    private readonly List<CliProcess> processes = [];

    public TempFolder Temp { get; } = new();

    public string Address { get; } = FreeAddress();

    public string Folder => Temp["cluster"];

    public CliProcess Run(string scenario, int periods, int workers, params string[] more) => Start(
        ["run", scenario, "--periods", $"{periods}", "--out", Folder, "--listen", Address, "--workers", $"{workers}", .. more]);

    public CliProcess Worker(params string[] more) => Start(["worker", "--join", Address, "--threads", "1", .. more]);

    public CliProcess Start(string[] arguments)
    {
        processes.Add(new CliProcess([.. arguments, "--journal", journal, "--json"]));
        return processes[^1];
    }

    /// <summary>Waits until the run has closed a period after the one given, and gives the latest.</summary>
    public async Task<int> ClosesAfterAsync(int period, CliProcess run)
    {
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(100))
        {
            Assert.True(waited.Elapsed < TimeSpan.FromMinutes(5), "The run does not go on.");
            Assert.False(
                run.Process.HasExited, run.Process.HasExited ? $"The run has ended early: {await run.FinishAsync()}" : null);
            if (JournalLocation.Exists(Folder) && LastClosed() is var closed && closed > period)
            {
                return closed;
            }
        }
    }

    public int LastClosed()
    {
        using var log = EventLog.Open(Folder, journal);
        var last = log.Last(Streams.Clock(log.Run.RunId))!.Fact;
        return last.PeriodOpened is null && last.RunStarted is null ? last.Period : last.Period - 1;
    }

    /// <summary>Every table is a local run's, and the log has no gap and no duplicate.</summary>
    public async Task AssertAsLocalAsync(string scenario, int periods)
    {
        var local = await Simulator.RunAsync(Scenario.Load(scenario, periods: periods), Temp["local"]);
        Assert.Equal(periods, local.Summary.FeasiblePeriods);
        Assert.All(Directory.GetFiles(local.Folder, "*.csv"), table =>
            Assert.Equal(File.ReadAllText(table), File.ReadAllText(Path.Combine(Folder, Path.GetFileName(table)))));
        (await Start(["verify", Folder]).FinishAsync()).Expect(0);
    }

    /// <summary>Writes NAME.pem and NAME.key, signed by an authority or, without one, by itself.</summary>
    public X509Certificate2 Certify(string name, X509Certificate2? authority = null)
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(authority is null, false, 0, true));
        var now = DateTimeOffset.UtcNow;
        var certificate = authority is null
            ? request.CreateSelfSigned(now.AddDays(-2), now.AddDays(2))
            : request.Create(authority, now.AddDays(-1), now.AddDays(1), RandomNumberGenerator.GetBytes(8));
        Temp.Write($"{name}.pem", certificate.ExportCertificatePem());
        Temp.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }

    public string[] Tls(string name, string trusting) =>
        ["--tls-cert", Temp[$"{name}.pem"], "--tls-key", Temp[$"{name}.key"], "--tls-trust", Temp[$"{trusting}.pem"]];

    public void Dispose()
    {
        processes.ForEach(process => process.Dispose());
        Temp.Dispose();
    }

    private static string FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return listener.LocalEndpoint.ToString()!;
    }
}
