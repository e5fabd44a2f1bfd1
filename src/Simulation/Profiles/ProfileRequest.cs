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

/// <summary>Which end of its interval a row's time marks.</summary>
internal enum StampSide
{
    Start,
    End,
}

/// <summary>The cells that a row must have, each with the name of its column.</summary>
internal sealed record RowFilter(IReadOnlyList<(string Column, string Text)> Cells)
{
    public bool Equals(RowFilter? other) => other is not null && Cells.SequenceEqual(other.Cells);

    public override int GetHashCode() => Cells.Aggregate(0, (hash, cell) => HashCode.Combine(hash, cell));

    /// <summary>As a scenario writes it.</summary>
    public override string ToString() =>
        $"{{{string.Join(", ", Cells.Select(cell => $"{Quoted(cell.Column)}: {Quoted(cell.Text)}"))}}}";

    private static string Quoted(string text) =>
        text is not "" && text.All(c => char.IsLetterOrDigit(c) || c is ' ' or '_' or '.') ? text : $"\"{text}\"";
}

/// <summary>What a scenario asks of a profile file. Whatever is null is taken from the file or the scenario.</summary>
internal sealed record ProfileRequest
{
    public string? Column { get; init; }

    public string? Sheet { get; init; }

    public RowFilter? Where { get; init; }

    public bool NormalizeToPeak { get; init; }

    public double Scale { get; init; } = 1;

    /// <summary>The time that meets the first period, as the file writes it.</summary>
    public Stamp? Start { get; init; }

    /// <summary>The zone of times without an offset.</summary>
    public DateTimeZone? Zone { get; init; }

    public StampSide? Stamps { get; init; }

    /// <summary>The time that one row covers.</summary>
    public Duration? Step { get; init; }

    /// <summary>Whether the rows start over when they end.</summary>
    public bool Repeat { get; init; }

    public DateOrder? Dates { get; init; }

    public DecimalMark? Decimal { get; init; }
}
