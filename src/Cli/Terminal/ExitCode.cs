namespace FlexSim.Cli;

internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>Done, but a solve or a period failed or a check did not hold.</summary>
    public const int Failed = 1;

    public const int BadInput = 2;

    public const int Environment = 3;

    public const int Interrupted = 130;
}
