using System.Numerics;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Emulation;
using FlexSim.Simulation.Mqtt.Messages;

namespace FlexSim.Simulation.Tests.Mqtt;

public sealed class EmulatorTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Lab lab = new(3, "north");
    private readonly FeederSource source;

    public EmulatorTests()
    {
        folder.Write("line.m", """
            function mpc = line
            mpc.version = '2';
            mpc.baseMVA = 10;
            mpc.bus = [1 3 0.2 0 0 0 1 1 0 20 1 1.1 0.9; 7 1 1 0.5 0 0 1 1 0 20 1 1.1 0.9];
            mpc.gen = [1 0 0 10 -10 1 10 1 10 -10];
            mpc.branch = [1 7 0.05 0.1 0 0 0 0 0 0 1 -360 360];
            """);
        var file = folder.Write("north.yaml", """
            case: line.m
            load: [1, 3, 1000]
            units:
              - {name: secret-0, bus: 7, shape: box, rating_mw: 2}
            """);
        source = FeederSource.Open(file, [], null);
    }

    public void Dispose()
    {
        lab.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 3)]
    public void It_measures_the_power_flow_with_the_loads_of_the_period(int period, double factor)
    {
        // One line: V = V₀ + Z·conj(S/V), and the PCC delivers V₀·conj(I) less its own load.
        Complex z = new(0.05, 0.1), fed = new Complex(2 - factor, -0.25 - 0.5 * factor) / 10, v = 1.03;
        for (var i = 0; i < 100; i++)
        {
            v = 1.03 + z * Complex.Conjugate(fed / v);
        }

        var expected = 10 * 1.03 * fed / v - 0.2 * factor;

        var measured = source.Load(lab.Time).Measure(new UnitSetpoints(null, period, 1.03, [new Power(2, -0.25)], null))!.Value;

        Assert.Equal(expected.Real, measured.P, 1e-6);
        Assert.Equal(expected.Imaginary, measured.Q, 1e-6);
    }

    [Fact]
    public void Another_dsos_units_are_refused()
    {
        var fault =
            Assert.Throws<InputException>(() => source.Load(lab.Time).Measure(new UnitSetpoints("r", 0, 1, [default], ["pump"])));

        Assert.Contains("unit 'pump'", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task It_ignores_a_finished_run_and_acknowledges_a_period_without_a_solution()
    {
        using var broker = new Mosquitto();
        using var old = new Lab(1, "north") { RunId = "old" };
        await old.RunAsync(old.Settings(broker.Url));
        var following = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        var emulator = new Emulator(new EmulatorSettings(new BrokerSettings(BrokerAddress.Parse(broker.Url)), source)
        {
            Note = _ => following.TrySetResult(),
        });
        using var hang = new CancellationTokenSource(TimeSpan.FromMinutes(3));

        var emulating = emulator.RunAsync(hang.Token);
        await Task.WhenAny(following.Task, emulating);
        var report = await lab.RunAsync(lab.Settings(broker.Url) with { Lockstep = new(TimeSpan.FromMinutes(3), []) });
        await emulating;

        Assert.Equal([0, 1], lab.Recorded.Select(measurement => measurement.Period));
        Assert.Equal(0, report.Dropped.Total);
        Assert.Equal(("run-1", 3, 1), (emulator.Report.Run, emulator.Report.Periods, emulator.Report.FailedPeriods));
    }
}
