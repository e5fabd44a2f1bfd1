using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Simulation.Scenarios;
using FlexSim.Support;

namespace FlexSim.Benchmarks.Offers;

internal static class TestFeeders
{
    /// <summary>The three study feeders, and a weak radial one with the units of the first.</summary>
    public static IEnumerable<(string Name, Feeder Feeder)> All()
    {
        foreach (var name in (string[])["ds33", "ds136", "ds533"])
        {
            yield return (name, Study(name));
        }

        var (weak, _) = CaseFile.ReadFeeder(Repository.Shared("grids/matpower/case85.m"), new FeederOptions());
        yield return ("case85, radial",
            weak with { Units = [.. Study("ds33").Units.Select((unit, k) => unit with { Bus = 17 * (k + 1) - 5 })] });
    }

    /// <summary>The same feeder with each line cut into equal pieces and each load spread over them.</summary>
    public static Feeder Refined(Feeder feeder, int pieces)
    {
        var buses = feeder.Grid.Buses.ToDictionary(bus => bus.Number);
        var next = buses.Keys.Max();
        List<Branch> branches = [];
        foreach (var branch in feeder.Grid.Branches)
        {
            var end = buses[branch.ToBus];
            var share = buses[branch.ToBus] = end with { LoadMw = end.LoadMw / pieces, LoadMvar = end.LoadMvar / pieces };
            for (int piece = 1, from = branch.FromBus; piece <= pieces; piece++)
            {
                var to = piece == pieces ? branch.ToBus : ++next;
                buses[to] = share with { Number = to };
                branches.Add(branch with
                {
                    FromBus = from,
                    ToBus = from = to,
                    ResistancePu = branch.ResistancePu / pieces,
                    ReactancePu = branch.ReactancePu / pieces,
                });
            }
        }

        return feeder with { Grid = feeder.Grid with { Buses = [.. buses.Values], Branches = branches } };
    }

    private static Feeder Study(string name) => DsoFile.Load(Repository.Shared($"study/{name}.yaml"), []).Feeder;
}
