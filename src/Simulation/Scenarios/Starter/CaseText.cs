using System.Globalization;
using FlexSim.Models.Grids;

namespace FlexSim.Simulation.Scenarios.Starter;

/// <summary>Writes a generated grid as a MATPOWER case. Such a grid has no shunts, taps or angle limits.</summary>
internal static class CaseText
{
    public static string Of(string name, string description, Grid grid) => $"""
        function mpc = {name}
        % {description}
        mpc.version = '2';
        mpc.baseMVA = {Show(grid.BaseMva)};

        % bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
        mpc.bus = [
        {Rows(grid.Buses, Cells)}
        ];

        % bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
        mpc.gen = [
        {Rows(grid.Generators, g => [g.Bus, g.PMw, 0, g.MaxQMvar, g.MinQMvar, g.VoltagePu, grid.BaseMva, 1, g.MaxPMw, g.MinPMw])}
        ];

        % from to r x b rateA rateB rateC ratio angle status angmin angmax
        mpc.branch = [
        {Rows(grid.Branches, Cells)}
        ];

        % model startup shutdown n a b c
        mpc.gencost = [
        {Rows(grid.Generators, CostCells)}
        ];

        """;

    private static double[] Cells(Bus bus) =>
        [bus.Number, (int)bus.Type, bus.LoadMw, bus.LoadMvar, 0, 0, 1, 1, 0, bus.BaseKv, 1, bus.MaxVoltagePu, bus.MinVoltagePu];

    private static double[] Cells(Branch branch) =>
    [
        branch.FromBus, branch.ToBus, branch.ResistancePu, branch.ReactancePu, branch.ChargingPu, branch.RatingMva,
        0, 0, 0, 0, branch.InService ? 1 : 0, -360, 360,
    ];

    private static double[] CostCells(Generator generator) =>
        generator.ActiveCost.Coefficients is [var c, var b, var a] ? [2, 0, 0, 3, a, b, c] : [2, 0, 0, 3, 0, 0, 0];

    private static string Rows<T>(IEnumerable<T> parts, Func<T, double[]> cells) =>
        string.Join('\n', parts.Select(part => $"\t{string.Join('\t', cells(part).Select(Show))};"));

    private static string Show(double value) => value.ToString("0.######", CultureInfo.InvariantCulture);
}
