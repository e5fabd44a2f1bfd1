using System.CommandLine;
using System.Diagnostics;
using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Input;
using FlexSim.Models.Operation;

namespace FlexSim.Cli.Commands;

internal static class OpfCommand
{
    public static Command Create()
    {
        var command = new Command("opf", "Solve the AC optimal power flow of one case, with nodal prices.")
        {
            CommonOptions.Case, CommonOptions.BranchLimits, CommonOptions.Threads,
        };
        command.SetAction((parsed, cancellation) =>
        {
            var path = parsed.GetRequiredValue(CommonOptions.Case);
            var read = CaseFile.Read(path);
            Output.Warn(read.HasCosts ? read.Warnings : read.Warnings.Append(new InputError(
                path, 0, "The case has no generator costs, so any feasible dispatch is optimal.",
                "Add costs to get the cheapest.")));

            var (grid, clock) = (parsed.WithBranchLimits(read.Grid), Stopwatch.StartNew());
            var opf = new OpfSummary(grid, OptimalPowerFlow.Solve(grid, cancellation), clock.Elapsed.TotalSeconds);
            if (parsed.GetValue(CommonOptions.Json))
            {
                Output.Json(opf);
            }
            else
            {
                Print(opf);
            }

            return Task.FromResult(opf.Cause is null ? ExitCode.Done : ExitCode.Failed);
        });
        return command;
    }

    private static void Print(OpfSummary opf)
    {
        if (opf.Cause is not null)
        {
            Console.WriteLine(opf.Cause);
            return;
        }

        var buses = opf.Buses.Where(bus => bus.InService).ToList();
        var (low, high) = (buses.MinBy(bus => bus.PricePerMwh)!, buses.MaxBy(bus => bus.PricePerMwh)!);
        Console.WriteLine($"The OPF is optimal after {opf.Iterations} iterations and {opf.Seconds:F2} s.");
        Console.WriteLine($"Cost             {opf.Cost:F4} per hour");
        Console.WriteLine(
            $"Generation       {opf.Generators.Sum(generator => generator.PMw):F4} MW, of which losses {opf.LossesMw:F4} MW");
        Console.WriteLine($"Voltages         {buses.Min(bus => bus.VPu):F4} to {buses.Max(bus => bus.VPu):F4} pu");
        Console.WriteLine(
            $"Nodal prices     {low.PricePerMwh:F4} per MWh at bus {low.Bus}{PartNames.Suffix(low.Name)} "
            + $"to {high.PricePerMwh:F4} at bus {high.Bus}{PartNames.Suffix(high.Name)}");
        Console.WriteLine($"Branches at their rating: {opf.Branches.Count(branch => branch.LoadingPercent > 99.99)}");
        Console.WriteLine("Add --json for every bus, generator and branch.");
    }
}
