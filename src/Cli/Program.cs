using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using FlexSim.Cli;
using FlexSim.Cli.Commands;
using FlexSim.Models;
using FlexSim.Models.Input;

MemoryGuard.Start(asJson: args.Contains(CommonOptions.Json.Name));
var parsed = FlexSimCommand.Create()
    .Parse(Usage.Normalize(args), new ParserConfiguration { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count > 0)
{
    return Fail(ExitCode.BadInput, Usage.Explain(parsed));
}

// The first signal asks the command to stop in good order; a second one ends the process.
using var interrupt = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
try
{
    var configuration = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
    return await parsed.InvokeAsync(configuration, interrupt.Token);
}
catch (Exception thrown)
{
    MemoryGuard.ExitIf(MemoryShortage.Caused(thrown));
    var fault = thrown is AggregateException many ? many.Flatten().InnerExceptions[0] : thrown;
    return fault switch
    {
        OperationCanceledException when interrupt.IsCancellationRequested => Fail(ExitCode.Interrupted, "Interrupted."),
        InputException => Fail(ExitCode.BadInput, fault.Message),
        EnvironmentException or IOException or UnauthorizedAccessException => Fail(ExitCode.Environment, fault.Message),
        _ when Environment.GetEnvironmentVariable("FLEXSIM_DEBUG") == "1" => Fail(ExitCode.Environment, fault.ToString()),
        _ => Fail(ExitCode.Environment,
            $"FlexSim failed unexpectedly: {fault.Message} Set FLEXSIM_DEBUG=1 for details to report."),
    };
}

void Stop(PosixSignalContext signal)
{
    signal.Cancel = !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}

int Fail(int exitCode, string cause)
{
    // A usage error may quote an argument, and that may be a URL with a password.
    var message = Regex.Replace(
        cause, @"(?<=://[^/\s:@]*:)\S+(?=@)|(?<=password=)[^&\s']+", "***", RegexOptions.IgnoreCase, TimeSpan.FromSeconds(5));
    Console.Error.WriteLine(message);
    if (args.Contains(CommonOptions.Json.Name))
    {
        Console.Out.WriteLine(Output.ErrorJson(exitCode, message));
    }

    return exitCode;
}
