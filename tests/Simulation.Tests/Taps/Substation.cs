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
        return DsoFile.Load(folder.Write("dso.yaml", $"case: substation.m\nload: 0.5\ntap_changers: {taps}\n{keys}\n"), CasePaths);
    }

    /// <summary>A feeder without tap changers, with one branch's ratio written in by hand.</summary>
    public static Feeder Turned(Feeder feeder, int branch, double ratio) => new(
        feeder.Grid with { Branches = [.. feeder.Grid.Branches.Select((b, k) => k == branch ? b with { TapRatio = ratio } : b)] },
        feeder.Units);
}
