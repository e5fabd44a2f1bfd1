using System.Runtime.InteropServices;
using System.Text;
using FlexSim.Models;

namespace FlexSim.Cli;

/// <summary>
/// Ends the process with a message as soon as memory runs out, on whichever thread. Stopping in good order would itself need
/// memory, and the event log is made to be left at any moment.
/// </summary>
internal static class MemoryGuard
{
    private const string CollectorVariable = "DOTNET_GCName", OlderCollector = "libclrgc.so", ShowCursor = "\e[?25h\n";

    private static readonly Stream StandardError = Console.OpenStandardError(), StandardOutput = Console.OpenStandardOutput();
    private static readonly Lock Gate = new();
    private static byte[] words = [], document = [];
    private static bool json;

    /// <param name="asJson">Whether the command owes a JSON document.</param>
    public static void Start(bool asJson)
    {
        RestartWithOlderCollector();
        json = asJson;
        Prepare("");
        AppDomain.CurrentDomain.FirstChanceException += (_, thrown) => ExitIf(thrown.Exception is OutOfMemoryException);
        AppDomain.CurrentDomain.UnhandledException += (_, thrown) => ExitIf(thrown.ExceptionObject is OutOfMemoryException);
    }

    /// <summary>Makes the last words now, while there is memory for them.</summary>
    /// <param name="advice">What the user can do afterwards.</param>
    public static void Prepare(string advice)
    {
        var message = $"{MemoryShortage.Message} {advice}".TrimEnd();
        words = Encoding.UTF8.GetBytes($"{(Console.IsErrorRedirected ? "" : ShowCursor)}{message}\n");
        document = json ? Encoding.UTF8.GetBytes($"{Output.ErrorJson(ExitCode.Environment, message)}\n") : [];
    }

    public static void ExitIf(bool outOfMemory)
    {
        if (!outOfMemory)
        {
            return;
        }

        lock (Gate)
        {
            try
            {
                StandardError.Write(words);
                StandardOutput.Write(document);
            }
            finally
            {
                if (!OperatingSystem.IsWindows())
                {
                    ExitAtOnce(ExitCode.Environment);
                }

                Environment.Exit(ExitCode.Environment);
            }
        }
    }

    /// <summary>
    /// At a heap limit, which every container with a memory limit has, .NET's default collector can crash in the middle of a
    /// collection (dotnet/runtime issue 74401). The older one that ships with it throws, but can only be chosen at the start.
    /// </summary>
    private static void RestartWithOlderCollector()
    {
        const string CommandLine = "/proc/self/cmdline";
        if (OperatingSystem.IsLinux()
            && GC.GetConfigurationVariables().GetValueOrDefault("GCHeapHardLimit") is > 0L
            && Environment.GetEnvironmentVariable(CollectorVariable) is null
            && File.Exists(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), OlderCollector))
            && File.Exists(CommandLine)
            && SetVariable(Text(CollectorVariable), Text(OlderCollector), overwrite: 1) == 0)
        {
            // It returns only if it fails, and the command then goes on as it is.
            var arguments = File.ReadAllText(CommandLine).Split('\0')[..^1].Select(Marshal.StringToCoTaskMemUTF8);
            _ = Replace(Text(Environment.ProcessPath), [.. arguments, 0]);
        }

        static byte[] Text(string? text) => Encoding.UTF8.GetBytes($"{text}\0");
    }

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetVariable(byte[] name, byte[] value, int overwrite);

    [DllImport("libc", EntryPoint = "execv")]
    private static extern int Replace(byte[] program, nint[] arguments);

    [DllImport("libc", EntryPoint = "_exit")]
    private static extern void ExitAtOnce(int code);
}
