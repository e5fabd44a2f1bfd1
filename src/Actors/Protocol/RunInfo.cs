using FlexSim.Models.Planning;

namespace FlexSim.Actors.Protocol;

internal sealed partial class RunInfo
{
    /// <summary>How many closed periods may still wait for the centralized benchmark when the next one opens.</summary>
    public const int BenchmarkLag = 2;

    /// <summary>
    /// How many periods back an operator remembers: as far as the benchmark may ask, and the state before that.
    /// </summary>
    public const int Memory = BenchmarkLag + 2;

    /// <summary>An outlook comes before the rounds of its first period, so schemes count theirs from 0 either way.</summary>
    public const int OutlookRound = -1;

    public double StepHours => StepMs / 3_600_000.0;

    public bool HoldsOutlook(int period) =>
        Outlook is { } settings && (period - FirstPeriod - settings.Delay) % settings.Every == 0;

    public PeriodRange HorizonFrom(int period) => new(period, Math.Min(Periods, period + Outlook.Horizon) - 1);
}
