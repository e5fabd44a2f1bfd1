using System.CommandLine;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Cli.Commands;

internal static class PfCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("CASE") { Description = "A MATPOWER .m file or a pandapower .json file." };
        var command = new Command("pf", "Solve the AC power flow of one case.") { file, CommonOptions.Threads };
        command.SetAction(parsed =>
        {
            var read = CaseFile.Read(parsed.GetRequiredValue(file));
            Output.Warn(read.Warnings);
            var flow = new PowerFlowSummary(read.Grid, CasePowerFlow.Solve(read.Grid, read.Rules));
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
        Console.WriteLine($"The power flow converged in {flow.Iterations} iterations.");
        Console.WriteLine($"Load             {flow.LoadMw:F6} MW, {flow.LoadMvar:F6} Mvar");
        Console.WriteLine($"Losses           {flow.LossesMw:F6} MW");
        Console.WriteLine($"Lowest voltage   {flow.MinVoltagePu:F6} pu at bus {buses.MinBy(bus => bus.VPu)!.Bus}");
        Console.WriteLine($"Highest voltage  {flow.MaxVoltagePu:F6} pu at bus {buses.MaxBy(bus => bus.VPu)!.Bus}");
        if (flow.Branches.Where(branch => branch.LoadingPercent >= 0).MaxBy(branch => branch.LoadingPercent) is { } most)
        {
            Console.WriteLine(
                $"Highest loading  {most.LoadingPercent:F1} % on branch {most.Branch} (bus {most.FromBus} to {most.ToBus})");
        }

        Console.WriteLine("Add --json for every bus, generator and branch.");
    }
}
