using FlexSim.Actors.Schemes;
using FlexSim.Models.Input;
using FlexSim.OwnScheme;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Verification;

namespace FlexSim.Simulation.Tests.Hosting;

/// <summary>The sample's price iteration, which is built against the public API alone.</summary>
public sealed class OwnSchemeTests : RunTest
{
    private static readonly Scheme Prices = new("price-iteration", new PriceTaker(), new PriceSetter());

    private Scenario Small => Scenario.Load(
        Temp.Write("scenario.yaml", $$"""
            time: {start: 2025-01-01 00:00, step: 1h, periods: 2}
            network: {latency: 50ms}
            tso: {case: transmission.m}
            dsos: [{{Town("north", 2, $"load: [0.5, 0.6], {Engine}")}}]
            """),
        [Repository.File("scenarios/demo")]);

    [Fact]
    public async Task It_gets_links_tables_and_a_log_that_resumes_within_a_period()
    {
        var (summary, periods) = await RunAsync(Small, "whole", new RunOptions { Scheme = Prices });

        Assert.Equal(("price-iteration", 2), (summary.Scheme, summary.FeasiblePeriods));
        Assert.InRange(summary.GapPercent!.Value, -1e-4, 0.05);
        Assert.All(periods, period => Assert.Equal(0.1 * period.Rounds, period.LinkSeconds, 1e-9));
        Assert.Equal(2 * periods.Sum(period => period.Rounds), summary.ExchangeMessages);

        using var stop = new CancellationTokenSource();
        var stopping = new RunOptions { Scheme = Prices with { Dso = new Stopping(stop) } };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Simulator.RunAsync(Small, Temp["run"], stopping, stop.Token));
        var refusal = await Assert.ThrowsAsync<InputException>(() => Simulator.ResumeAsync(Temp["run"]));
        await Simulator.ResumeAsync(Temp["run"], new RunOptions { Scheme = Prices });

        Assert.Contains("price-iteration", refusal.Message, StringComparison.Ordinal);
        AssertSameTables("whole", "run");
        var verdict = new Verifier(Temp["run"]) { Recompute = true }.Run();
        Assert.Equal((2, 0), (verdict.RecomputedPeriods, verdict.Problems.Count));
        Assert.Contains("plugged in", Assert.Single(verdict.Notes), StringComparison.Ordinal);
    }

    private sealed class Stopping(CancellationTokenSource stop) : IDsoSide
    {
        public DsoMove Answer(DsoTurn turn)
        {
            if (turn is { Period: 1, Round: 1 })
            {
                stop.Cancel();
                turn.Cancellation.WaitHandle.WaitOne();
                turn.Cancellation.ThrowIfCancellationRequested();
            }

            return Prices.Dso.Answer(turn);
        }
    }
}
