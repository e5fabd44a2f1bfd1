using System.CommandLine;
using FlexSim.Simulation.Hosting;

namespace FlexSim.Cli.Commands;

internal static class ResumeCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "The run's folder." };
        var command = new Command("resume", "Go on with a stopped run, from its log alone. A finished run stays as it is.");
        command.Add(folder);
        Array.ForEach(HostOptions.ForRun, command.Add);
        MqttOptions.AddTo(command);
        command.SetAction((parsed, cancellation) =>
            RunCommand.HostAsync(
                parsed,
                null,
                options => Simulator.ResumeAsync(parsed.GetRequiredValue(folder), options, cancellation),
                cancellation));
        return command;
    }
}
