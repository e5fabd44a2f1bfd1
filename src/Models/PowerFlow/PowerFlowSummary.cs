using FlexSim.Models.Grids;

namespace FlexSim.Models.PowerFlow;

/// <summary>A power flow as <c>flexsim pf</c> reports it. Without convergence the results are NaN and the tables empty.</summary>
internal sealed class PowerFlowSummary(Grid grid, PowerFlowResult result)
{
    public string Status => result.Converged ? "converged" : "not_converged";

    public string? Cause => result.Converged ? null : FormattableString.Invariant(
        $"Newton's method came no closer than {result.MismatchMva:G3} MVA, at ")
        + $"{Topology.Name([grid.Buses.First(bus => bus.Number == result.MismatchBus)])}."
        + " The grid may be unable to carry this load and dispatch.";

    public int Iterations => result.Iterations;

    public double MismatchMva => result.MismatchMva;

    public double LoadMw => grid.Buses.Where(bus => bus.InService).Sum(bus => bus.LoadMw);

    public double LoadMvar => grid.Buses.Where(bus => bus.InService).Sum(bus => bus.LoadMvar);

    public double LossesMw => result.Converged ? result.State.LossesMw : double.NaN;

    public double MinVoltagePu => Buses.Where(bus => bus.InService).Min(bus => (double?)bus.VPu) ?? double.NaN;

    public double MaxVoltagePu => Buses.Where(bus => bus.InService).Max(bus => (double?)bus.VPu) ?? double.NaN;

    public IReadOnlyList<BusRow> Buses { get; } = !result.Converged ? [] : [.. grid.Buses.Select((bus, k) => bus.InService
        ? new BusRow(bus.Number, true, result.State.VoltagePu[k], result.State.AngleDeg[k], bus.LoadMw, bus.LoadMvar, bus.Name)
        : new BusRow(bus.Number, false, double.NaN, double.NaN, 0, 0, bus.Name))];

    public IReadOnlyList<GeneratorRow> Generators { get; } = !result.Converged ? [] : [.. grid.Generators.Zip(
        result.Outputs, (generator, output) =>
            new GeneratorRow(generator.Name, generator.Bus, generator.InService, output.PMw, output.QMvar))];

    public IReadOnlyList<BranchRow> Branches { get; } = !result.Converged
        ? []
        : [.. grid.Branches.Select((branch, k) => new BranchRow(
        k + 1, branch.FromBus, branch.ToBus, branch.InService,
        result.State.FromFlows[k].PMw, result.State.FromFlows[k].QMvar, result.State.ToFlows[k].PMw,
            result.State.ToFlows[k].QMvar,
        double.IsFinite(branch.RatingMva) ? 100 * result.State.FlowMva(k) / branch.RatingMva : double.NaN, branch.Name))];

    internal sealed record BusRow(
        int Bus, bool InService, double VPu, double AngleDeg, double LoadMw, double LoadMvar, string Name);

    internal sealed record GeneratorRow(string Name, int Bus, bool InService, double PMw, double QMvar);

    internal sealed record BranchRow(
        int Branch, int FromBus, int ToBus, bool InService, double PFromMw, double QFromMvar, double PToMw, double QToMvar,
            double LoadingPercent, string Name);
}
