using NodaTime;

namespace FlexSim.Simulation;

/// <summary>
/// When a run's periods are. Steps are elapsed time, so a day has 92 or 100 quarter-hours when the clocks change.
/// </summary>
internal sealed record Timeline(Instant Start, DateTimeZone Zone, Duration Step, int Periods)
{
    public const int MaxPeriods = 1_000_000;

    /// <summary>The time of a scenario that gives none: one hour, once.</summary>
    public static Timeline Default { get; } = new(Instant.FromUtc(2000, 1, 1, 0, 0), DateTimeZone.Utc, Duration.FromHours(1), 1);

    public double StepHours => Step.TotalHours;

    public OffsetDateTime TimeOf(int period) => (Start + Step * period).InZone(Zone).ToOffsetDateTime();
}

/// <summary>The periods that profiles are resolved for.</summary>
/// <param name="Time">The periods.</param>
/// <param name="HasStart">Whether the user gave their start; if not, a profile starts at its own first row.</param>
internal sealed record Horizon(Timeline Time, bool HasStart)
{
    /// <summary>Whether the user named a zone or an offset for the periods.</summary>
    public bool HasZone { get; init; } = Time.Zone != DateTimeZone.Utc;

    /// <summary>The horizon of a run that is known by its periods alone.</summary>
    public static Horizon Of(Timeline time) =>
        new(time, time.TimeOf(0).LocalDateTime != Timeline.Default.TimeOf(0).LocalDateTime);
}
