using System.Collections.Concurrent;
using System.CommandLine;
using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Hosting.Clustering;

namespace FlexSim.Cli;

/// <summary>The options that <c>run</c>, <c>resume</c>, <c>sweep</c> and <c>worker</c> share.</summary>
internal static class HostOptions
{
    public static Option<string?> Journal { get; } = new("--journal")
    {
        Description = "The PostgreSQL database of the event log: postgres://USER@HOST:PORT/DATABASE. " +
            "A password may be in the URL or in PGPASSWORD.",
        HelpName = "URL",
    };

    private static Option<int> JournalWait { get; } = new Option<int>("--journal-wait")
    {
        Description = "How long the database or disk may fail before the command gives up.",
        HelpName = "SECONDS",
        DefaultValueFactory = _ => (int)new RunOptions().JournalWait.TotalSeconds,
    }.Within(0, 86_400);

    private static Option<string?> Listen { get; } = new("--listen")
    {
        Description = "Spread the DSOs over workers, which join at this address. Needs --journal.",
        HelpName = "HOST:PORT",
    };

    private static Option<int?> Workers { get; } = new Option<int?>("--workers")
    {
        Description = "With --listen: how many workers to wait for before starting. [default: 1]",
        HelpName = "N",
    }.Within(1, 1000);

    private static Option<string?> Advertise { get; } = new("--advertise")
    {
        Description = "The address at which other nodes reach this one, if it is not the one in --listen.",
        HelpName = "HOST",
    };

    private static Option<string?> Certificate { get; } = new("--tls-cert")
    {
        Description = "This node's certificate for mutual TLS in a cluster, PEM or .pfx. " +
            $"Its password goes in {ClusterTls.PasswordVariable}.",
        HelpName = "FILE",
    };

    private static Option<string?> Key { get; } = new("--tls-key")
    {
        Description = "The PEM key of --tls-cert, unless it is in that file.",
        HelpName = "FILE",
    };

    private static Option<string[]> Trust { get; } = new("--tls-trust")
    {
        Description = "The other nodes' certificates, or the authority that signed them. May be repeated.",
        HelpName = "FILE",
    };

    private static Option<bool> Insecure { get; } = new("--insecure")
    {
        Description = "Allow cluster addresses beyond loopback without TLS.",
    };

    private static Option[] NodeOptions => [Advertise, Certificate, Key, Trust, Insecure];

    public static Option[] ForRun => [CommonOptions.Threads, Journal, JournalWait, Listen, Workers, .. NodeOptions];

    public static Option[] ForSweep => [CommonOptions.Threads, Journal, JournalWait];

    public static Option[] ForWorker => [CommonOptions.Threads, Journal, JournalWait, .. NodeOptions];

    public static RunOptions Read(ParseResult parsed, Action<string> notice) => new()
    {
        Journal = parsed.GetValue(Journal),
        JournalWait = TimeSpan.FromSeconds(parsed.GetValue(JournalWait)),
        Threads = parsed.GetValue(CommonOptions.Threads),
        Notice = notice,
    };

    public static ClusterOptions? ReadCluster(ParseResult parsed, Action<string> notice)
    {
        if (parsed.GetValue(Listen) is not { } listen)
        {
            return NodeOptions.Prepend(Workers)
                .FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false }) is { } stray
                ? throw new InputException(
                    stray.Name, 0, "This option is for a run on a cluster.", "Add --listen HOST:PORT, or leave it out.")
                : null;
        }

        // A refused node tries again and again; it is named once.
        var refused = new ConcurrentDictionary<string, bool>();
        void Refused(string subject)
        {
            if (refused.Count < 100 && refused.TryAdd(subject, true))
            {
                notice($"Refused a node whose certificate is not trusted: {subject}");
            }
        }

        return new ClusterOptions(ReadNode(parsed, listen) with { Refused = Refused }, parsed.GetValue(Workers) ?? 1);
    }

    public static Node ReadNode(ParseResult parsed, string listen) => new(Endpoint.Parse("--listen", listen))
    {
        Advertise = parsed.GetValue(Advertise) is { } host ? Endpoint.Resolve(Advertise.Name, host) : null,
        Insecure = parsed.GetValue(Insecure),
        Tls = (parsed.GetValue(Certificate), parsed.GetValue(Key), parsed.GetValue(Trust) ?? []) switch
        {
            (null, null, []) => null,
            ({ } certificate, var key, [_, ..] trust) => new ClusterTls(certificate, key, trust),
            _ => throw new InputException(
                Certificate.Name,
                0,
                "Mutual TLS needs a certificate and whom to trust.",
                "Give both --tls-cert and --tls-trust."),
        },
    };
}
