using FlexSim.Models.Grids;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Taps;

/// <summary>A 110/20 kV substation with three feeders, whose first branch is the transformer.</summary>
internal static class Substation
{
    public const string Main = "{name: main, branch: 1, step_percent: 1.5, positions: [-9, 9]}";

    public const string Units = "units: [{name: solar, bus: 12, shape: pv, rating_mw: 9, availability: 1}, "
        + "{name: engine, bus: 19, shape: box, rating_mw: 3, cost: [1, 42, 0]}]";

    public static string[] CasePaths => [Repository.Shared("grids/small"), Repository.File("scenarios/demo")];

    /// <summary>A DSO's file with these tap changers, on line 3, and further keys.</summary>
    public static DsoFile Load(string taps, string keys = Units)
    {
        using var folder = new TempFolder();
        return DsoFile.Load(
            folder.Write("dso.yaml", $"case: substation.m\nload: 0.5\ntap_changers: {taps}\n{keys}\n"), CasePaths);
    }

    /// <summary>
    /// Three hours against a price at a low voltage. A battery at the end of a line gets its full rate only if the tap raises the
    /// voltage, and vans must charge in the first two.
    /// </summary>
    public static Scenario Depot(TempFolder folder, string keys) => Scenario.Load(
        folder.Write("depot.yaml", $$"""
            time: {periods: 3}
            {{keys}}
            tso: {price: [10, 30, 90], voltage_pu: 0.99}
            dsos:
              - name: depot
                case: substation.m
                load: 0.5
                tap_changers: [{name: main, branch: 1, step_percent: 1.5, positions: [-9, 9], steps_per_period: 3}]
                units:
                  - {name: battery, bus: 12, polygon: [[-4, 0], [4, 0]], storage: {capacity_mwh: 4, initial_mwh: 0} }
                  - name: vans
                    bus: 19
                    polygon: [[-3, 0], [0, 0]]
                    storage: {capacity_mwh: 6, initial_mwh: 0, min_mwh: [0, 5, 0]}
            """),
        CasePaths);

    /// <summary>A feeder without tap changers, with one branch's ratio written in by hand.</summary>
    public static Feeder Turned(Feeder feeder, int branch, double ratio) => new(
        feeder.Grid with { Branches = [.. feeder.Grid.Branches.Select((b, k) => k == branch ? b with { TapRatio = ratio } : b)] },
        feeder.Units);
}
