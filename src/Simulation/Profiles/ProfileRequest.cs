using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>The order of the numbers in a date that does not begin with a four-digit year.</summary>
internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>What a scenario asks of a profile file. Whatever is null is taken from the file or the scenario.</summary>
internal sealed record ProfileRequest
{
    public string? Column { get; init; }

    public bool NormalizeToPeak { get; init; }

    public double Scale { get; init; } = 1;

    /// <summary>The time in the file that meets the first period.</summary>
    public Stamp? Start { get; init; }

    /// <summary>The zone of times without an offset.</summary>
    public DateTimeZone? Zone { get; init; }

    /// <summary>The time that one row covers.</summary>
    public Duration? Step { get; init; }

    /// <summary>Whether the rows start over when they end.</summary>
    public bool Repeat { get; init; }

    public DateOrder? Dates { get; init; }

    public DecimalMark? Decimal { get; init; }
}
