using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Models.Operation;

/// <summary>An OPF as <c>flexsim opf</c> reports it. After a failure the cost is NaN and the grid's tables are empty.</summary>
internal sealed class OpfSummary(Grid grid, OpfResult result, double seconds)
{
    private readonly PowerFlowSummary? flow =
        result.Dispatch is { } dispatch ? new(grid, new PowerFlowResult(true, 0, 0, dispatch.State, dispatch.Outputs)) : null;

    public SolveStatus Status => result.Status;

    public string? Cause => result.Failure?.Detail;

    /// <summary>Per hour.</summary>
    public double Cost => result.Dispatch?.CostPerHour ?? double.NaN;

    public double Seconds => seconds;

    public double CallbackSeconds => result.Effort.CallbackSeconds;

    public int Iterations => result.Effort.Iterations;

    public double LossesMw => flow?.LossesMw ?? double.NaN;

    public IEnumerable<ViolationRow> Violations =>
        result.Failure?.Violations.Select(violation =>
            new ViolationRow(violation.Limit, Names.ByNumber(violation.Element), violation.ExcessPu)) ?? [];

    public IEnumerable<BusRow> Buses => flow?.Buses.Zip(result.Dispatch!.Prices, (bus, price) => new BusRow(
        bus.Bus, bus.InService, bus.VPu, bus.AngleDeg, bus.LoadMw, bus.LoadMvar,
        bus.InService ? price.PerMwh : double.NaN, bus.InService ? price.PerMvarh : double.NaN, bus.Name)) ?? [];

    public IEnumerable<GeneratorRow> Generators => flow?.Generators.Zip(result.Dispatch!.Generators, (row, output) =>
        new GeneratorRow(row.Name, row.Bus, row.InService, row.PMw, row.QMvar, output.CostPerHour)) ?? [];

    public IEnumerable<PowerFlowSummary.BranchRow> Branches => flow?.Branches ?? [];

    internal sealed record ViolationRow(string Limit, string Element, double ExcessPu);

    internal sealed record BusRow(
        int Bus, bool InService, double VPu, double AngleDeg, double LoadMw, double LoadMvar, double PricePerMwh,
        double PricePerMvarh, string Name);

    internal sealed record GeneratorRow(string Name, int Bus, bool InService, double PMw, double QMvar, double Cost);
}
