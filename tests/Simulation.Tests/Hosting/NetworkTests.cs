using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Verification;

namespace FlexSim.Simulation.Tests.Hosting;

public sealed class NetworkTests : RunTest
{
    [Fact]
    public async Task One_round_takes_the_slowest_link_there_and_back()
    {
        var (summary, periods) = await RunAsync(Linked("{latency: 100ms}"));
        var (_, uneven) = await RunAsync(Linked("{latency: 100ms}", south: "{latency: 0.25s}"), "uneven");

        Assert.Equal((1, 0.2), (summary.MeanRounds, summary.MeanLinkSeconds));
        Assert.All(periods, period => Assert.Equal((1, 0.2), (period.Rounds, period.LinkSeconds)));
        Assert.All(uneven, period => Assert.Equal(0.5, period.LinkSeconds));
    }

    [Fact]
    public async Task Losses_cost_time_and_bytes_and_change_no_setpoint()
    {
        var (instant, _) = await RunAsync(Linked("{}"), "instant");
        var (lossy, _) = await RunAsync(Linked("{loss: 0.6, resend_after: 2s, jitter: 10ms, kbit_per_s: 64}"), "lossy");

        Assert.Equal(File.ReadAllText(Temp["instant/setpoints.csv"]), File.ReadAllText(Temp["lossy/setpoints.csv"]));
        Assert.Equal((12, 0), (instant.ExchangeMessages, instant.MeanLinkSeconds));
        Assert.True(lossy.ExchangeMessages > 12 && lossy.ExchangeBytes > instant.ExchangeBytes && lossy.MeanLinkSeconds > 2);
        Assert.Equal(3, new Verifier(Temp["lossy"]) { Recompute = true }.Run().RecomputedPeriods);
    }

    [Fact]
    public async Task An_offer_that_misses_the_gate_fails_its_own_DSO_after_the_wait()
    {
        var (_, periods) = await RunAsync(Linked("{latency: 100ms, gate: 2s}", south: "{latency: 3s}"));

        Assert.All(periods, period =>
        {
            Assert.Equal(("deadline_missed", 2.1), (period.Status, period.LinkSeconds));
            Assert.Equal("DSO south: Its offer missed the gate of 2 s.", period.Cause);
            Assert.Equal(["ok", "deadline_missed"], period.Dsos.Select(dso => dso.Status));
        });
        Assert.Equal(3, new Verifier(Temp["run"]) { Recompute = true }.Run().RecomputedPeriods);
    }

    [Theory]
    [InlineData("{latency: 50}", "with its unit")]
    [InlineData("{latency: -1s}", "with its unit")]
    [InlineData("{jitter: 8d}", "up to 7d")]
    [InlineData("{gate: 0s}", "above 0")]
    [InlineData("{resend_after: 0}", "above 0")]
    [InlineData("{loss: 2 %}", "0.02 is 2 %")]
    [InlineData("{loss: 1}", "below 1")]
    [InlineData("{loss: -0.1}", "from 0")]
    [InlineData("{kbit_per_s: 0}", "at least 0.001")]
    [InlineData("{latancy: 1s}", "latency")]
    [InlineData("fast", "Give it keys")]
    public void A_bad_value_is_named_with_its_line(string network, string remedy)
    {
        var error = Assert.Single(Assert.Throws<InputException>(() => Linked(network)).Errors);

        Assert.Equal(2, error.Line);
        Assert.Contains(remedy, error.Remedy, StringComparison.Ordinal);
    }

    [Fact]
    public void A_DSOs_own_keys_replace_the_scenarios_one_by_one()
    {
        var links = Linked("{latency: 0.5ms, loss: 0.1}", south: "{latency: 0, gate: 1m}").Dsos.Select(dso => dso.Link!);

        Assert.Equal(
            [(0.0005, 0.1, 1.0, 0.0), (0, 0.1, 1, 60)],
            links.Select(link => (link.LatencySeconds, link.Loss, link.ResendAfterSeconds, link.GateSeconds)));
    }

    private Scenario Linked(string network, string south = "{}") => Scenario.Load(
        Temp.Write("scenario.yaml", $$"""
            time: {start: 2025-01-01 00:00, step: 1h, periods: 3}
            network: {{network}}
            centralized: false
            tso: {case: transmission.m}
            dsos: [{{Town("north", 2, "load: 0.3")}}, {{Town("south", 3, $"load: 0.3, network: {south}")}}]
            """),
        [Repository.File("scenarios/demo")]);
}
