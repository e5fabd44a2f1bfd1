using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Variants;

namespace FlexSim.Simulation.Tests.Forecasts;

public sealed class ForecastKeyTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("{values: [0.5, 0.25], forecast: 0.75}", 0.75, 0.75)]
    [InlineData("{values: [0.5, 0.25], forecast: [1, 0]}", 1, 0)]
    [InlineData("{values: [0.5, 0.25], forecast: later}", 0.1, 0.2)]
    [InlineData("{values: [0.5, 0.25], forecast: {file: sun.csv, column: expected, scale: 0.01}}", 0.6, 0.1)]
    [InlineData("{file: sun.csv, column: measured, normalize: peak, forecast: {column: expected}}", 60 / 80.0, 10 / 80.0)]
    public void A_forecast_is_a_number_a_list_a_profile_or_another_column(string sun, double first, double second)
    {
        var expected = Load(sun).Dsos[0].Plan.Expected().Units[0].Availability!;

        Assert.Equal(first, expected[0], 1e-12);
        Assert.Equal(second, expected[1], 1e-12);
    }

    [Fact]
    public void Seeded_errors_have_their_size_and_correlation_and_differ_by_seed_and_DSO()
    {
        const int Periods = 20_000;
        var scenario = Load("{values: [0.5], repeat: true, forecast: {error: 0.1, correlation: 0.8}}", periods: Periods);
        double[] Errors(Scenario of, int dso) =>
            [.. of.Dsos[dso].Plan.Expected().Units[0].Availability!.Values.Select(share => share / 0.5 - 1)];
        static double Mean(IEnumerable<double> a, IEnumerable<double> b) => a.Zip(b, (x, y) => x * y).Average();
        var errors = Errors(scenario, 0);

        Assert.Equal(0, errors.Average(), 0.01);
        Assert.Equal(0.1, Math.Sqrt(Mean(errors, errors)), 0.005);
        Assert.Equal(0.8, Mean(errors, errors.Skip(1)) / Mean(errors, errors), 0.02);
        Assert.Equal(0, Mean(errors, Errors(scenario, 1)) / 0.01, 0.06);
        Assert.Equal(0, Mean(errors, Errors(scenario with { Seed = 2 }, 0)) / 0.01, 0.06);
        Assert.Equal(errors, Errors(scenario with { Seed = 2 } with { Seed = 1 }, 0));
    }

    [Theory]
    [InlineData("{values: [1, 1], forecast: {error: -1}}", "", "'error' is '-1'")]
    [InlineData("{values: [1, 1], forecast: {correlation: 0.5}}", "", "has no 'error'")]
    [InlineData("{values: [1, 1], forecast: {error: 0.1, corelation: 0.5}}", "", "Did you mean 'correlation'")]
    [InlineData("{values: [1, 1], forecast: latter}", "", "Did you mean 'later'")]
    [InlineData("{values: [1, 1], forecast: -1}", "", "or its forecast reaches -1")]
    [InlineData("{values: [1, 1], forecast: {values: [1, 1], forecast: 1}}", "", "cannot have a forecast")]
    [InlineData("[1, 1]", "offer: {reserve: 20}", "from 0 to 1")]
    [InlineData("[1, 1]", "scheme: admm", "which the scheme admm does not take")]
    [InlineData("[1, 1]", "foresight: true", "needs the grid of the external DSO 'lab'")]
    public void What_is_wrong_or_cannot_go_together_is_refused(string sun, string keys, string told) =>
        Assert.Contains(told, Assert.Throws<InputException>(() => Load(sun, keys)).Message);

    [Theory]
    [InlineData("{values: [50, 50], scale: 0.01, forecast: [60, 60]}", "", "do not apply to it")]
    [InlineData("[1, 1]", "outlook: {horizon: 2h}", "takes no part in outlooks")]
    [InlineData("[1, 1]", "centralized: true", "It is off in this run")]
    public void What_may_be_meant_otherwise_is_warned_of(string sun, string keys, string told) =>
        Assert.Contains(Load(sun, keys).Warnings, warning => warning.ToString().Contains(told));

    [Fact]
    public void A_sweep_refuses_an_external_DSO_before_it_starts()
    {
        Load("[1, 1]");

        var refusal = Assert.Throws<InputException>(
            () => new SweepPlan(folder["scenario.yaml"], [], null, [], [Override.Parse("--vary", "seed=1,2")], default));

        Assert.Contains("external DSO 'lab'", refusal.Message);
    }

    private Scenario Load(string sun, string keys = "", int periods = 2)
    {
        folder.Write("line.m", Line.Case);
        folder.Write("sun.csv", "measured,expected\n40,60\n20,10\n80,90\n");
        folder.Write("park.yaml", $$"""
            case: line.m
            load: 1
            profiles: {sun: {{sun}}, later: {values: [0.1, 0.2], repeat: true} }
            units: [{name: park, bus: 2, shape: box, rating_mw: 2, availability: sun}]
            """);
        return Scenario.Load(folder.Write("scenario.yaml", $$"""
            time: {periods: {{periods}} }
            {{keys}}
            tso: {price: 50}
            dsos: [{name: a, file: park.yaml}, {name: b, file: park.yaml}, {name: lab, external: true}]
            """));
    }
}
