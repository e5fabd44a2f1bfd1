namespace FlexSim.Actors.Protocol;

internal sealed partial class RunInfo
{
    /// <summary>How many closed periods may still wait for the centralized benchmark when the next one opens.</summary>
    public const int BenchmarkLag = 2;

    /// <summary>
    /// How many periods back an operator remembers: as far as the benchmark may ask, and the state before that.
    /// </summary>
    public const int Memory = BenchmarkLag + 2;

    public double StepHours => StepMs / 3_600_000.0;
}
