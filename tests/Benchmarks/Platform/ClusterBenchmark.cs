using System.Net;
using System.Net.Sockets;
using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Scenarios.Starter;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Platform;

/// <summary>
/// Two one-thread workers against one, from the first period's opening to the last one's close. The centralized benchmark is
/// off: it is one solve on the run's node, which no worker shares. The costs of the parts are read from the log.
/// </summary>
internal sealed class ClusterBenchmark : IBenchmark
{
    private const int Dsos = 100, Periods = 24;

    public string Name => "cluster";

    public async Task<bool> RunAsync()
    {
        using var postgres = new PostgresServer();
        using var temp = new TempFolder();
        StarterScenario.Write(temp.Path, Dsos, Periods, planning: false);
        var scenario = temp[StarterScenario.EntryFile];
        File.WriteAllLines(
            scenario, [.. File.ReadLines(scenario).Where(line =>
                !line.StartsWith("centralized:", StringComparison.Ordinal)), "centralized: false"]);

        Console.WriteLine(
            $"| Workers | Seconds for {Dsos} DSOs and {Periods} periods | ms per offer | ms per clearing " +
            "| Events and kB per DSO and period | Events stored per second, in the TSO's write |\n|---|---|---|---|---|---|");
        var (one, two) = (await MeasureAsync(scenario, temp["one"], postgres.Url, 1), await MeasureAsync(
            scenario, temp["two"], postgres.Url, 2));
        Console.WriteLine($"\nTwo workers are {one / two:F2} times as fast as one (target: at least 1.6).");
        return one >= 1.6 * two;
    }

    private static async Task<double> MeasureAsync(string scenario, string folder, string journal, int workers)
    {
        var address = FreeAddress();
        List<CliProcess> nodes =
        [
            new(["run", scenario, "--out", folder, "--journal", journal, "--listen", address, "--workers", $"{workers}"]),
            .. Enumerable.Range(0, workers)
            .Select(_ => new CliProcess(["worker", "--join", address, "--journal", journal, "--threads", "1"])),
        ];
        try
        {
            (await nodes[0].FinishAsync(TimeSpan.FromHours(1))).Expect(0);
        }
        finally
        {
            nodes.ForEach(node => node.Dispose());
        }

        using var log = EventLog.Open(folder, journal);
        var facts = log.ReadAll().Select(entry => entry.Fact).ToList();
        var seconds = (facts.Last(fact =>
            fact.PeriodClosed is not null).UnixMs - facts.First(fact => fact.PeriodOpened is not null).UnixMs) / 1000.0;
        var offerMs = 1000 * facts.Select(fact => fact.OfferPrepared).OfType<OfferPrepared>().Average(offer => offer.Seconds);
        var clearings = facts.Where(fact => fact.Cleared is not null).ToList();

        // The TSO's write lies between its own time stamp and the first dispatch that follows from it.
        var writeMs = clearings.Average(cleared => facts.Where(fact =>
            fact.Dispatched is not null && fact.Period == cleared.Period).Min(fact => fact.UnixMs) - cleared.UnixMs);
        var kilobytes = facts.Sum(fact => (long)fact.CalculateSize()) / 1000.0;
        var size = $"{facts.Count / (double)(Dsos * Periods):F1}, {kilobytes / (Dsos * Periods):F1}";
        Console.WriteLine(
            $"| {workers} | {seconds:F1} | {offerMs:F1} | {1000 * clearings.Average(fact => fact.Cleared.Seconds):F0} " +
            $"| {size} | at least {(2 * Dsos + 1) * 1000 / writeMs:F0} |");
        return seconds;
    }

    private static string FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return listener.LocalEndpoint.ToString()!;
    }
}
