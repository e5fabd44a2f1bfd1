using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;

namespace FlexSim.Simulation.Tests.Hosting;

public sealed class SimulatorTests : RunTest
{
    [Fact]
    public async Task The_demo_day_is_feasible_and_its_battery_balances()
    {
        var (summary, periods) = await RunAsync(Demo(24));

        Assert.Equal(24, summary.FeasiblePeriods);
        var (storedMwh, battery) =
            (2.0, periods.Select(period => period.Dispatch.Single(unit => unit.Unit == "battery")).ToList());
        foreach (var hour in battery)
        {
            storedMwh -= hour.PMw > 0 ? hour.PMw / 0.95 : hour.PMw * 0.95;
            Assert.Equal(storedMwh, hour.StoredMwh!.Value, 1e-6);
            Assert.InRange(storedMwh, -1e-6, 8 + 1e-6);
        }

        Assert.True(battery.Min(hour => hour.PMw) < -0.1 && battery.Max(hour => hour.PMw) > 0.1);
        var plant = periods.Select(period => period.Dispatch.Single(unit => unit.Unit == "heating plant").PMw).ToList();
        Assert.All(plant.Zip(plant.Skip(1), (last, next) => next - last), step => Assert.InRange(step, -2 - 1e-6, 2 + 1e-6));
    }

    [Fact]
    public async Task Threads_a_stop_and_a_branch_change_no_number()
    {
        await RunAsync(Demo(5), "whole", new RunOptions { Threads = 1 });

        using var stop = new CancellationTokenSource();
        var options = new RunOptions { Threads = 3, Progress = new StopMidway(stop) };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Simulator.RunAsync(Demo(5), Temp["stopped"], options, stop.Token));
        await Simulator.ResumeAsync(Temp["stopped"]);
        AssertSameTables("whole", "stopped");

        var branch = await Simulator.BranchAsync(Demo(5), Temp["whole"], 3, Temp["branch"]);
        Assert.Equal((3, 2), (branch.Summary.FirstPeriod, branch.Summary.Periods));
        Assert.Equal(
            File.ReadLines(Temp["whole/dispatch.csv"]).Where(row => row[0] is 'p' or '3' or '4'),
            File.ReadLines(Temp["branch/dispatch.csv"]));
    }

    [Fact]
    public async Task A_finished_run_is_neither_overwritten_nor_changed_by_resuming()
    {
        var (summary, _) = await RunAsync(Demo(1) with { Centralized = false });
        var before = Files();

        var refusal = await Assert.ThrowsAsync<InputException>(() => RunAsync(Demo(1)));
        var resumed = await Simulator.ResumeAsync(Temp["run"]);

        Assert.Contains("never overwritten", refusal.Message, StringComparison.Ordinal);
        Assert.Equal((1, null), (summary.FeasiblePeriods, summary.CentralizedCost));
        Assert.Equal(summary.ToJson(), resumed.Summary.ToJson());
        Assert.Equal(before, Files());

        List<(string, DateTime)> Files() =>
            [.. Directory.GetFiles(Temp["run"], "*", SearchOption.AllDirectories).Order().Select(
                file => (file, File.GetLastWriteTimeUtc(file)))];
    }

    [Fact]
    public async Task A_users_own_file_is_not_overwritten_by_a_table()
    {
        var own = Temp.Write("run/prices.csv", "mine");

        await Assert.ThrowsAsync<InputException>(() => RunAsync(Demo(1)));

        Assert.Equal([own], Directory.GetFileSystemEntries(Temp["run"]));
    }

    [Fact]
    public async Task A_run_with_its_own_offer_method_is_resumed_with_that_method_only()
    {
        using var stop = new CancellationTokenSource();
        var options = new RunOptions { OfferMethod = new NoOffers(stop.Cancel) };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => Simulator.RunAsync(Demo(2), Temp["run"], options, stop.Token));

        var refusal = await Assert.ThrowsAsync<InputException>(() => Simulator.ResumeAsync(Temp["run"]));
        var resumed = await Simulator.ResumeAsync(Temp["run"], options);

        Assert.Contains(nameof(NoOffers), refusal.Message, StringComparison.Ordinal);

        // Only the outlook was exchanged.
        Assert.Equal((2, 6), (resumed.Summary.FailedPeriods, resumed.Summary.ExchangeMessages));
    }

    private sealed class StopMidway(CancellationTokenSource stop) : IProgress<RunProgress>
    {
        public void Report(RunProgress value) => _ = value is { Period: 2, Offers: 1 } ? stop.CancelAsync() : null;
    }

    private sealed class NoOffers(Action called) : IOfferMethod
    {
        public Offer? MakeOffer(Feeder feeder, int seed, CancellationToken cancellation)
        {
            called();
            return null;
        }
    }
}
