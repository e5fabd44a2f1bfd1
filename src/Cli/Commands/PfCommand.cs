using System.CommandLine;
using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Cli.Commands;

internal static class PfCommand
{
    public static Command Create()
    {
        var command = new Command("pf", "Solve the AC power flow of one case.")
        {
            CommonOptions.Case, CommonOptions.BranchLimits, CommonOptions.Threads,
        };
        command.SetAction(parsed =>
        {
            var read = CaseFile.Read(parsed.GetRequiredValue(CommonOptions.Case));
            Output.Warn(read.Warnings);
            var grid = parsed.WithBranchLimits(read.Grid);
            var flow = new PowerFlowSummary(grid, CasePowerFlow.Solve(grid, read.Rules));
            if (parsed.GetValue(CommonOptions.Json))
            {
                Output.Json(flow);
            }
            else
            {
                Print(flow);
            }

            return flow.Cause is null ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    private static void Print(PowerFlowSummary flow)
    {
        if (flow.Cause is not null)
        {
            Console.WriteLine($"The power flow did not converge. {flow.Cause}");
            return;
        }

        var buses = flow.Buses.Where(bus => bus.InService).ToList();
        var (low, high) = (buses.MinBy(bus => bus.VPu)!, buses.MaxBy(bus => bus.VPu)!);
        Console.WriteLine($"The power flow converged in {flow.Iterations} iterations.");
        Console.WriteLine($"Load             {flow.LoadMw:F6} MW, {flow.LoadMvar:F6} Mvar");
        Console.WriteLine($"Losses           {flow.LossesMw:F6} MW");
        Console.WriteLine($"Lowest voltage   {flow.MinVoltagePu:F6} pu at bus {low.Bus}{PartNames.Suffix(low.Name)}");
        Console.WriteLine($"Highest voltage  {flow.MaxVoltagePu:F6} pu at bus {high.Bus}{PartNames.Suffix(high.Name)}");
        if (flow.Branches.Where(branch => branch.LoadingPercent >= 0).MaxBy(branch => branch.LoadingPercent) is { } most)
        {
            Console.WriteLine(
                $"Highest loading  {most.LoadingPercent:F1} % on branch {most.Branch}{PartNames.Suffix(most.Name)} "
                + $"(bus {most.FromBus} to {most.ToBus})");
        }

        Console.WriteLine("Add --json for every bus, generator and branch.");
    }
}
