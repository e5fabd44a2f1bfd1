using System.CommandLine;
using FlexSim.Simulation;

namespace FlexSim.Cli.Commands;

internal static class DoctorCommand
{
    public static Command Create()
    {
        var command = new Command(
            "doctor", "Report IPOPT, the vector width and the cores. Exits with 3 if something is missing.");
        command.SetAction(parsed =>
        {
            var machine = Machine.Examine();
            if (parsed.GetValue(CommonOptions.Json))
            {
                Output.Json(machine);
            }
            else
            {
                Console.WriteLine($"FlexSim  {machine.Version} on {machine.Runtime}");
                Console.WriteLine($"System   {machine.System}");
                Console.WriteLine($"Cores    {machine.Cores}");
                Console.WriteLine($"Memory   {machine.MemoryGb:F1} GB");
                Console.WriteLine(
                    $"Vectors  {(machine.VectorBits > 0 ? $"{machine.VectorBits} bits" : "none, so sampling is slow")}");
                Console.WriteLine($"IPOPT    {machine.Ipopt.Problem ?? $"{machine.Ipopt.Version} in {machine.Ipopt.Path}"}");
                Console.WriteLine($"SQLite   {machine.Sqlite.Problem ?? machine.Sqlite.Version}");
            }

            return machine.Status == "ok" ? ExitCode.Done : ExitCode.Environment;
        });
        return command;
    }
}
