using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Scenarios;
using FlexSim.Simulation.Variants;

namespace FlexSim.Simulation.Tests.Variants;

/// <summary>A solar park of 6 MW and a load of 1 MW behind a short line of 2 MVA, against a price, and one sweep of it.</summary>
public sealed class SolarPark : IAsyncLifetime
{
    /// <summary>The park's name is markup, and no power flow carries the second load.</summary>
    internal static readonly string[] Varied = ["dsos.farm.load=1,1000", "dsos.farm.units.<b>park</b>.cost.1=-5,10"];

    public SolarPark()
    {
        Folder.Write("line.m", """
            mpc.baseMVA = 10;
            mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 0.9; 2 1 1 0 0 0 1 1 0 20 1 1.1 0.9];
            mpc.gen = [1 0 0 10 -10 1 10 1 10 -10];
            mpc.branch = [1 2 0.001 0.001 0 2 0 0 0 0 1 -360 360];
            """);
        File = Folder.Write("park.yaml", """
            tso: {price: [50, -20], voltage_pu: 1.02}
            dsos:
              - name: farm
                case: line.m
                units: [{name: <b>park</b>, bus: 2, shape: box, rating_mw: 6, availability: 1, cost: [0, 0, 0]}]
            """);
    }

    internal TempFolder Folder { get; } = new();

    internal string File { get; }

    internal VariantTable Table { get; private set; } = null!;

    public async Task InitializeAsync() => Table = await SweepAsync(Folder["sweep"], Varied);

    public Task DisposeAsync()
    {
        Folder.Dispose();
        return Task.CompletedTask;
    }

    internal SweepPlan Plan(params string[] varied) =>
        new(File, [], 1, [], [.. varied.Select(text => Override.Parse("--vary", text))], default);

    internal Task<VariantTable> SweepAsync(string folder, params string[] varied) =>
        new Sweep(Plan(varied), folder, new RunOptions { Threads = 2 }).RunAsync(default);

    internal Scenario Load(int periods, params string[] sets) =>
        ScenarioReader.Read(File, new Sources([], [.. sets.Select(text => Override.Parse("--set", text))]), periods);
}
