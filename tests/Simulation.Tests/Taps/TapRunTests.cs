using System.Globalization;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Mqtt.Publishing;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Studies;
using FlexSim.Simulation.Tests.Hosting;
using FlexSim.Simulation.Verification;

namespace FlexSim.Simulation.Tests.Taps;

public sealed class TapRunTests : RunTest
{
    /// <summary>The best cost is from a separate CasADi and IPOPT model; fixed taps cost 28,663.490 there.</summary>
    [SkippableFact]
    public async Task The_study_earns_nine_tenths_of_what_the_best_positions_do()
    {
        var (summary, _) = await RunAsync(Scenario.Load(Repository.Shared("study/taps.yaml")) with { Foresight = true });

        Assert.Equal(4, summary.FeasiblePeriods);
        Assert.InRange(summary.CoordinatedCost!.Value, 28_606.4, 28_612.2);
        Assert.Equal(28_606.540, summary.CentralizedCost!.Value, 0.05);
        Assert.Equal(28_606.540, summary.ForesightCost!.Value, 0.05);
    }

    [SkippableTheory, InlineData("single-round"), InlineData("admm")]
    public async Task Stores_plan_with_what_the_tap_changer_allows(string scheme)
    {
        var scenario = Substation.Depot(Temp, $"scheme: {scheme}\noutlook: {{horizon: 3h}}\nforesight: true");

        var (summary, periods) = await RunAsync(scenario);

        var battery = periods[0].Dispatch.Single(unit => unit.Unit == "battery");
        Assert.Equal((3, 0), (summary.FeasiblePeriods, summary.UnmetMwh));
        Assert.Equal(4, battery.PlannedMwh!.Value, 0.05);
        Assert.Equal(-4, battery.PMw, 0.1);
        Assert.InRange(summary.ForesightGainPercent!.Value, 95, 100.05);
        Assert.All(periods, period => Assert.InRange(period.GapPercent!.Value, -0.01, 2));
        Assert.Empty(new Verifier(Temp["run"]) { Recompute = true }.Run().Problems);
    }

    [SkippableFact]
    public void A_study_moves_the_taps_as_a_run_does()
    {
        var scenario = Scenario.Load(Repository.Shared("study/taps.yaml"));

        var draw = new Experiment(scenario, Vary.Tso, threads: 1, default).Play(0, default);

        Assert.Equal(DrawResult.Ok, draw.Status);
        Assert.InRange(draw.GapPercent, -1e-4, 0.005);
    }

    [SkippableFact]
    public async Task Positions_are_state_that_silence_keeps_a_branch_inherits_and_emulators_are_told()
    {
        var scenario = Slow("");
        var (_, periods) = await RunAsync(scenario);
        await Simulator.BranchAsync(scenario, Temp["run"], 2, Temp["branch"]);
        using var log = EventLog.Open(Temp["run"], null);

        Assert.Equal(["ok", "silent", "ok"], periods.Select(period => period.Status));
        Assert.Equal([1, 1, 2], Positions("run"));
        Assert.Equal([2], Positions("branch"));
        Assert.Empty(new Verifier(Temp["run"]) { Recompute = true }.Run().Problems);
        Assert.Equal(new("main", 1, 2), Assert.Single((await new LoggedOrders(log).ReadAsync(2, default))[0].Taps));
        Assert.All([periods[0], periods[2]], period =>
            Assert.InRange(period.CoordinatedCost - period.CentralizedCost ?? -1, -0.01, 1));
    }

    [SkippableFact]
    public async Task ADMM_agrees_on_whole_positions()
    {
        var (_, periods) = await RunAsync(Slow("scheme: admm"));

        Assert.Equal(["ok", "silent", "ok"], periods.Select(period => period.Status));
        Assert.Equal([1, 1, 2], Positions("run"));
        Assert.Equal(periods[2].CentralizedCost!.Value, periods[2].CoordinatedCost!.Value, 0.1);
    }

    /// <summary>A high PCC voltage and much sun call for a position far above 0, which it nears by one step a period.</summary>
    private Scenario Slow(string keys) => Scenario.Load(
        Temp.Write("scenario.yaml", $$"""
            time: {periods: 3}
            {{keys}}
            tso: {case: transmission.m}
            dsos:
              - {name: a, pcc_bus: 2, case: substation.m, load: 0.5, pcc_voltage: [1.03, 1.05], silent: 1, {{Substation.Units}},
                 tap_changers: [{name: main, branch: 1, step_percent: 1.5, positions: [-9, 9], steps_per_period: 1}]}
            """),
        Substation.CasePaths);

    private IEnumerable<int> Positions(string run) =>
        File.ReadLines(Temp[$"{run}/taps.csv"]).Skip(1).Select(row => int.Parse(row.Split(',')[5], CultureInfo.InvariantCulture));
}
