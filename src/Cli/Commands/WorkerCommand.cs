using System.CommandLine;
using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting.Clustering;
using FlexSim.Simulation.Journal;

namespace FlexSim.Cli.Commands;

internal static class WorkerCommand
{
    public static Command Create()
    {
        var join = new Option<string>("--join")
        {
            Description = "The address in the run's --listen.",
            HelpName = "HOST:PORT",
            Required = true,
        };
        var listen = new Option<string>("--listen")
        {
            Description = "This worker's own address. Without a port it picks a free one.",
            HelpName = "HOST[:PORT]",
            DefaultValueFactory = _ => "127.0.0.1",
        };
        var port = new Option<int?>("--port")
        {
            Description = "This worker's own port, in place of the one in --listen.",
            HelpName = "N",
        }.Within(0, 65535);
        var wait = new Option<int>("--wait")
        {
            Description = "How long to wait for the run to listen, at the start and after losing it.",
            HelpName = "SECONDS",
            DefaultValueFactory = _ => 60,
        }.Within(0, 86_400);
        var command = new Command("worker", "Host DSOs for a run that was started with --listen, until it ends.");
        Array.ForEach([join, listen, port, wait, .. HostOptions.ForWorker], command.Add);
        command.SetAction(async (parsed, cancellation) =>
        {
            var options = HostOptions.Read(parsed, Console.Error.WriteLine);
            var node = HostOptions.ReadNode(parsed, parsed.GetRequiredValue(listen));
            node.Listen.Port = parsed.GetValue(port) ?? node.Listen.Port;
            var store = new PostgresStore(options.Journal
                ?? throw new InputException(
                    "--journal", 0, "A worker reads its DSOs from the run's event log.", "Give the run's postgres:// URL."));
            var worker = new Worker(node, Endpoint.Parse(join.Name, parsed.GetRequiredValue(join)), store, options)
            {
                RunWait = TimeSpan.FromSeconds(parsed.GetValue(wait)),
            };
            var report = await worker.RunAsync(cancellation);
            if (parsed.GetValue(CommonOptions.Json))
            {
                Output.Json(new { Status = "finished", report.Run, report.Offers, report.Dispatches });
            }
            else
            {
                Console.WriteLine(
                    $"The run {report.Run} has ended, after {report.Offers} offers and {report.Dispatches} dispatches here.");
            }

            return ExitCode.Done;
        });
        return command;
    }
}
