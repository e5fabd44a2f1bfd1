using System.CommandLine;
using FlexSim.Simulation.Hosting;

namespace FlexSim.Cli.Commands;

internal static class ResumeCommand
{
    public static Command Create()
    {
        var command = new Command("resume", "Go on with a stopped run, from its log alone. A finished run stays as it is.");
        command.Add(LogOptions.Folder);
        Array.ForEach(HostOptions.ForRun, command.Add);
        MqttOptions.AddToLive(command);
        command.SetAction((parsed, cancellation) =>
            RunCommand.HostAsync(
                parsed,
                null,
                options => Simulator.ResumeAsync(parsed.GetRequiredValue(LogOptions.Folder), options, cancellation),
                cancellation));
        return command;
    }
}
