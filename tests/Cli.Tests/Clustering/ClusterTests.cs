using System.Diagnostics;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using FlexSim.Models;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Hosting.Clustering;
using FlexSim.Simulation.Journal;

namespace FlexSim.Cli.Tests.Clustering;

/// <summary>Failure detection is by the clock, so these tests have the machine to themselves.</summary>
[CollectionDefinition(nameof(ClusterTests), DisableParallelization = true)]
[Collection(nameof(ClusterTests))]
public sealed class ClusterTests(PostgresServer postgres) : IClassFixture<PostgresServer>
{
    private const int Periods = 24;

    private static string Demo => Repository.File("scenarios/demo.yaml");

    [SkippableFact]
    public async Task Two_workers_share_the_work_and_give_the_local_tables_even_for_a_grid_beyond_the_default_frame()
    {
        using var rig = new ClusterRig(postgres.Url);
        var scenario = WriteScenarioWithLargeFeeder(rig.Temp);
        var (run, first, second) = (rig.Run(scenario, 2, workers: 2), rig.Worker(), rig.Worker());

        var summary = (await run.FinishAsync()).Expect(0).Json;

        Assert.True(summary.GetProperty("centralized_bytes").GetInt64() > 140_000);
        Assert.Equal(4, (await first.FinishAsync()).Expect(0).Json.GetProperty("offers").GetInt32());
        Assert.Equal(4, (await second.FinishAsync()).Expect(0).Json.GetProperty("offers").GetInt32());
        await rig.AssertAsLocalAsync(scenario, 2);
    }

    [SkippableFact]
    public async Task The_rounds_of_ADMM_cross_to_a_worker_and_give_the_local_tables()
    {
        using var rig = new ClusterRig(postgres.Url);
        var demo = File.ReadAllText(Demo).Replace("demo/", Repository.File("scenarios/demo/"), StringComparison.Ordinal);
        var scenario = rig.Temp.Write("admm.yaml", $"{demo}\nscheme: admm\nnetwork: {{jitter: 10ms, loss: 0.1}}");
        var (run, worker) = (rig.Run(scenario, 2, workers: 1), rig.Worker());

        Assert.True((await run.FinishAsync()).Expect(0).Json.GetProperty("mean_rounds").GetDouble() > 1);
        (await worker.FinishAsync()).Expect(0);
        await rig.AssertAsLocalAsync(scenario, 2);
    }

    [SkippableFact]
    public async Task A_workers_deliveries_reach_the_TSO_and_an_external_DSO_stays_with_the_broker()
    {
        using var rig = new ClusterRig(postgres.Url);
        using var broker = new Mosquitto();
        using var lab = await MqttProbe.ListenAsync(broker.Port);
        rig.Temp.Write("line.m", Line.Case);
        var scenario = rig.Temp.Write("mixed.yaml", """
            tso: {price: 50}
            dsos:
              - {name: lab, external: true}
              - name: park
                case: line.m
                units: [{name: solar, bus: 2, shape: pv, rating_mw: 2, availability: {values: [0.5], forecast: 1}}]
            """);
        var (run, worker) = (rig.Run(scenario, 1, workers: 1, "--mqtt", broker.Url), rig.Worker());

        await lab.AnswerAsync("lab", "request", 0, $"\"offer\": {Line.Offer}");
        await lab.AnswerAsync("lab", "setpoint", 0, "\"p_mw\": 2, \"q_mvar\": 0, \"cost\": 60");
        var summary = (await run.FinishAsync()).Expect(0).Json;

        Assert.Equal(1, summary.GetProperty("imbalance_mwh").GetDouble(), 0.005);
        Assert.Equal(60 - 3 * 50, summary.GetProperty("coordinated_cost").GetDouble(), 0.25);
        Assert.Equal(2, summary.GetProperty("mqtt").GetProperty("setpoints").GetInt32());
        Assert.Equal(1, (await worker.FinishAsync()).Expect(0).Json.GetProperty("offers").GetInt32());
    }

    [SkippableFact]
    public async Task A_killed_worker_is_replaced_within_20_seconds_and_a_killed_run_is_resumed()
    {
        using var rig = new ClusterRig(postgres.Url);
        var (run, doomed, survivor) = (rig.Run(Demo, Periods, workers: 2), rig.Worker(), rig.Worker());
        await rig.ClosesAfterAsync(1, run);

        doomed.Process.Kill();
        var failover = Stopwatch.StartNew();
        await doomed.Process.WaitForExitAsync();
        await rig.ClosesAfterAsync(rig.LastClosed() + 1, run);
        Assert.InRange(failover.Elapsed.TotalSeconds, 0, 20);

        run.Process.Kill();
        await run.Process.WaitForExitAsync();
        Assert.InRange(rig.LastClosed(), 3, Periods - 2);
        (await rig.Start(["resume", rig.Folder, "--listen", rig.Address]).FinishAsync()).Expect(0);

        Assert.Contains("Lost the run", (await survivor.FinishAsync()).Expect(0).Errors, StringComparison.Ordinal);
        await rig.AssertAsLocalAsync(Demo, Periods);
    }

    [SkippableFact]
    public async Task A_cluster_whose_database_loses_its_last_commits_starts_again_from_what_it_holds()
    {
        const int Few = 8;
        using var rig = new ClusterRig(postgres.Url);
        string[] patient = ["--journal-wait", "240"];
        var (run, first, second) = (rig.Run(Demo, Few, workers: 2, patient), rig.Worker(patient), rig.Worker(patient));
        await rig.ClosesAfterAsync(0, run);

        // Paused, the run cannot end before the copy is made.
        await SignalAsync(run, "-STOP");
        postgres.MakeStandby();
        var kept = rig.LastClosed();
        await SignalAsync(run, "-CONT");
        await rig.ClosesAfterAsync(kept + 1, run);
        postgres.FailOver();

        Assert.Contains($"at period {kept + 1}.", (await run.FinishAsync()).Expect(0).Errors, StringComparison.Ordinal);
        (await first.FinishAsync()).Expect(0);
        (await second.FinishAsync()).Expect(0);
        await rig.AssertAsLocalAsync(Demo, Few);
    }

    /// <summary>
    /// To the others a frozen process is beyond a partition, and it wakes up believing that its DSOs are still its own.
    /// </summary>
    [SkippableFact]
    public async Task A_worker_that_was_cut_off_writes_nothing_twice_and_one_that_joins_late_gets_work()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs POSIX signals.");
        using var rig = new ClusterRig(postgres.Url);
        var (run, frozen) = (rig.Run(Demo, Periods, workers: 1), rig.Worker());
        await rig.ClosesAfterAsync(1, run);

        await SignalAsync(frozen, "-STOP");
        var late = rig.Worker();
        await rig.ClosesAfterAsync(rig.LastClosed() + 1, run);
        await SignalAsync(frozen, "-CONT");

        Assert.Contains("is lost", (await run.FinishAsync()).Expect(0).Errors, StringComparison.Ordinal);
        Assert.True((await late.FinishAsync()).Expect(0).Json.GetProperty("dispatches").GetInt32() > 0);
        await rig.AssertAsLocalAsync(Demo, Periods);
    }

    [SkippableFact]
    public async Task Under_mutual_TLS_only_a_known_certificate_of_the_same_version_joins()
    {
        using var rig = new ClusterRig(postgres.Url);
        using var authority = rig.Certify("authority");
        using X509Certificate2 own = rig.Certify("run", authority), known = rig.Certify("known", authority),
        unknown = rig.Certify("unknown");
        var run = rig.Run(Demo, 1, workers: 1, rig.Tls("run", trusting: "authority"));
        var (stranger, doubter) =
            (rig.Worker(rig.Tls("unknown", trusting: "authority")), rig.Worker(rig.Tls("known", trusting: "unknown")));
        var node = new Node(new IPEndPoint(IPAddress.Loopback, 0))
        {
            Tls = new ClusterTls(rig.Temp["known.pem"], rig.Temp["known.key"], [rig.Temp["run.pem"]]),
        };
        var newer = new Worker(node, IPEndPoint.Parse(rig.Address), new PostgresStore(postgres.Url), new RunOptions())
        {
            Greeting = new(Reception.Greeting("")) { ProtocolVersion = Reception.ProtocolVersion + 1 },
        };

        var mismatch = await Assert.ThrowsAsync<EnvironmentException>(() => newer.RunAsync(CancellationToken.None));
        Assert.Contains($"protocol version {Reception.ProtocolVersion + 1}", mismatch.Message, StringComparison.Ordinal);
        Assert.Contains("refuses this worker", (await stranger.FinishAsync()).Expect(3).Errors, StringComparison.Ordinal);
        Assert.Contains("does not trust (CN=run)", (await doubter.FinishAsync()).Expect(3).Errors, StringComparison.Ordinal);
        Assert.Equal(-1, rig.LastClosed());

        var admitted = rig.Worker(rig.Tls("known", trusting: "authority"));
        Assert.Contains("not trusted: CN=unknown", (await run.FinishAsync()).Expect(0).Errors, StringComparison.Ordinal);
        Assert.Equal(3, (await admitted.FinishAsync()).Expect(0).Json.GetProperty("offers").GetInt32());
    }

    [Theory]
    [InlineData("--listen 127.0.0.1:0", "PostgreSQL")]
    [InlineData("--workers 2", "--listen")]
    [InlineData("--listen 0.0.0.0:0", "--insecure")]
    [InlineData("--listen 127.0.0.1:0 --tls-cert missing.pem", "--tls-trust")]
    public async Task A_cluster_that_cannot_work_is_refused_before_anything_is_written(string options, string hint)
    {
        using var temp = new TempFolder();

        var result = await CliProcess.RunAsync(["run", Demo, "--out", temp["run"], .. options.Split(' ')]);

        Assert.Contains(hint, result.Expect(2).Errors, StringComparison.Ordinal);
        Assert.False(Path.Exists(temp["run"]));
    }

    private static Task SignalAsync(CliProcess process, string signal) =>
        Process.Start("sh", ["-c", $"kill {signal} {process.Process.Id}"]).WaitForExitAsync();

    /// <summary>The demo's three DSOs and a fourth of 2,500 buses, whose disclosure exceeds Akka's 128,000 bytes.</summary>
    private static string WriteScenarioWithLargeFeeder(TempFolder temp)
    {
        var buses = Enumerable.Range(1, 2500).ToList();
        temp.Write("large.m", $"""
            function mpc = large
            mpc.version = '2';
            mpc.baseMVA = 10;
            mpc.bus = [{string.Join('\n', buses.Select(n => $"{n} {(n == 1 ? 3 : 1)} 0.0004 0.0001 0 0 1 1 0 20 1 1.1 0.9;"))}];
            mpc.gen = [1 0 0 10 -10 1 10 1 10 -10];
            mpc.branch = [{string.Join('\n', buses.Skip(1).Select(n => $"{n / 2} {n} 0.01 0.02 0 0 0 0 0 0 1 -360 360;"))}];
            """);
        var demo = File.ReadAllText(Demo).Replace("demo/", $"{Repository.File("scenarios/demo")}/", StringComparison.Ordinal);
        return temp.Write("scenario.yaml", $"{demo}  - {{name: large / 1, pcc_bus: 2, case: large.m}}\n");
    }
}
