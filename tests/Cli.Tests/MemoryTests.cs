using FlexSim.Models;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Cli.Tests;

public sealed class MemoryTests : IDisposable
{
    private readonly TempFolder scratch = new();

    /// <summary>The limit lets the run start, and is one at which .NET's default collector crashes on this scenario.</summary>
    [SkippableFact]
    public async Task A_run_beyond_its_heap_limit_exits_3_and_has_failed_no_period()
    {
        Skip.IfNot(OperatingSystem.IsLinux());
        (await CliProcess.RunAsync("new", scratch["study"], "--dsos", "20", "--periods", "4")).Expect(0);
        using var process = new CliProcess(
            ["run", scratch["study/scenario.yaml"], "--out", scratch["run"], "--threads", "8", "--json"],
            new Dictionary<string, string> { ["DOTNET_GCHeapHardLimit"] = "0x2000000" });

        var result = (await process.FinishAsync()).Expect(3);

        Assert.Matches("out of memory.*32 MB.*--threads.*flexsim resume", result.Errors);
        Assert.Equal(result.Errors.Trim(), result.Json.GetProperty("error").GetString());
        Assert.Equal(0, RunResults.Open(scratch["run"]).Summary.FailedPeriods);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_solver_without_memory_stops_a_run_that_can_be_resumed(bool wrapped)
    {
        var scenario = Scenario.Load(Repository.File("scenarios/demo.yaml"), periods: 1) with { Centralized = false };
        var shortage = new InsufficientMemoryException();
        var method = new Faltering
        {
            Fault = wrapped
                ? new AggregateException(new InvalidOperationException(), new TypeInitializationException("Sampler", shortage))
                : shortage,
        };
        var options = new RunOptions { OfferMethod = method };

        var fault = await Assert.ThrowsAsync<EnvironmentException>(() => Simulator.RunAsync(scenario, scratch["run"], options));

        Assert.Matches("out of memory.*--threads.*flexsim resume", fault.Message);
        Assert.Equal(0, RunResults.Open(scratch["run"]).Summary.Periods);
        method.Fault = null;
        Assert.True((await Simulator.ResumeAsync(scratch["run"], options)).Summary.Finished);
        Assert.DoesNotContain("unexpectedly", File.ReadAllText(scratch["run/periods.csv"]));
    }

    public void Dispose() => scratch.Dispose();

    private sealed class Faltering : IOfferMethod
    {
        public Exception? Fault { get; set; }

        public Offer? MakeOffer(Feeder feeder, int seed, CancellationToken cancellation) => Fault is null ? null : throw Fault;
    }
}
