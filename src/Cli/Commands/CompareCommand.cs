using System.CommandLine;
using FlexSim.Simulation.Variants;

namespace FlexSim.Cli.Commands;

internal static class CompareCommand
{
    public static Command Create()
    {
        var runs = new Argument<string[]>("DIR") { Description = "Finished runs' folders.", Arity = ArgumentArity.OneOrMore };
        var output = LogOptions.Out("Where the table and the page go. [default: runs/comparison]");
        var command = new Command("compare", "Set finished runs side by side, and name the inputs in which they differ.")
        {
            runs, output, LogOptions.Journal, CommonOptions.Threads,
        };
        command.SetAction((parsed, cancellation) =>
        {
            var folder = parsed.GetValue(output) ?? Path.Combine("runs", "comparison");
            var table = RunComparison.Of(parsed.GetRequiredValue(runs), parsed.GetValue(LogOptions.Journal), cancellation);
            VariantFolder.Write(folder, table);
            return Task.FromResult(VariantPrinter.Print(table, folder, parsed.GetValue(CommonOptions.Json)));
        });
        return command;
    }
}
