using NodaTime;
using NodaTime.Text;
using static System.FormattableString;

namespace FlexSim.Simulation.Profiles;

/// <summary>Where the first period's value comes from.</summary>
/// <param name="Line">The line, or a sheet's row, that the period begins in.</param>
/// <param name="Stamp">That row's time as the file writes it.</param>
/// <param name="Cell">The value in that row.</param>
/// <param name="Value">The period's value: the mean over its time, normalized and scaled.</param>
internal sealed record FirstPeriod(int Line, string? Stamp, double Cell, double Value);

/// <summary>How a profile was read from its file, for the user to hold against what the publisher says.</summary>
internal sealed record ProfileAccount
{
    /// <summary>A file with irregular times has as many steps as rows, so only the commonest are shown.</summary>
    private const int MostSteps = 4;

    /// <summary>The profile's name, or the key that it is written under.</summary>
    public string Name { get; init; } = "";

    /// <summary>The file and line that define it.</summary>
    public string DefinedAt { get; init; } = "";

    public required string File { get; init; }

    public string? Sheet { get; init; }

    public required string Column { get; init; }

    public string? Where { get; init; }

    public required int Rows { get; init; }

    /// <summary>Null, like the stamps and the span, for a file without times.</summary>
    public string? Zone { get; init; }

    public string? ZoneReason { get; init; }

    public StampSide? Stamps { get; init; }

    public string? StampsReason { get; init; }

    /// <summary>The lengths of the rows, in the order in which they first occur.</summary>
    public required IReadOnlyList<double> StepsSeconds { get; init; }

    public string? From { get; init; }

    public string? To { get; init; }

    public required FirstPeriod FirstPeriod { get; init; }

    public static List<double> StepsOf(RowSpan[] spans) =>
    [
        .. spans.CountBy(span => (span.End - span.Start).TotalSeconds).Index()
            .OrderByDescending(step => step.Item.Value).Take(MostSteps).OrderBy(step => step.Index).Select(step => step.Item.Key),
    ];

    /// <summary>This account, with what a file's times add to it.</summary>
    public ProfileAccount With(RowTimes times, FileClock clock, RowSpan[] spans)
    {
        return this with
        {
            Zone = clock.HasOffsets
                ? string.Join('/', times.Stamps.Select(stamp => stamp.Offset!.Value).Distinct().Take(MostSteps)
                    .Select(offset => DateTimeZone.ForOffset(offset).Id))
                : clock.Zone.Id,
            ZoneReason = clock.Reason + (clock.IgnoresChanges ? "; every day has 24 hours" : ""),
            Stamps = times.Reading.Side,
            StampsReason = times.Reading.Reason,
            From = Show(spans[0].Start, spans[0].Row),
            To = Show(spans[^1].End, spans[^1].Row),
        };

        string Show(Instant instant, int row) =>
            times.Kind == TimeKind.Undated ? Undated(instant - NodaConstants.UnixEpoch)
            : clock.IgnoresChanges ? LocalDateTimePattern.GeneralIso.Format(instant.InUtc().LocalDateTime)
            : Invariant(
                $"{instant.WithOffset(times.Stamps[row].Offset ?? clock.Zone.GetUtcOffset(instant)):uuuu-MM-dd'T'HH:mm:sso<m>}");

        static string Undated(Duration time) => Invariant($"{time:-HH:mm}");
    }

    /// <summary>The account in words, a line for each topic.</summary>
    public IEnumerable<string> Describe()
    {
        yield return $"{Name} ({DefinedAt}): column '{Column}' of {File}"
            + (Sheet is null ? "" : $", sheet '{Sheet}'") + (Where is null ? "" : $", where {Where}");
        var steps = string.Join(" and ", StepsSeconds.Select(Step));
        if (Zone is null)
        {
            yield return $"  Rows      {Rows} without times, taken in order as {steps} each";
        }
        else
        {
            yield return $"  Rows      {Rows} of {steps}, from {From} to {To}";
            yield return $"  Zone      {Zone}: {ZoneReason}";
            yield return $"  Stamps    {(Stamps == StampSide.End ? "end" : "start")}: {StampsReason}";
        }

        var stamp = FirstPeriod.Stamp is null ? "" : $" ({FirstPeriod.Stamp})";
        yield return Invariant($"  Period 0  {FirstPeriod.Value:G6}; it begins in line {FirstPeriod.Line}{stamp}, ")
            + Invariant($"which holds {FirstPeriod.Cell:G10}");

        static string Step(double seconds) => seconds % 3600 == 0 ? Invariant($"{seconds / 3600}h")
            : seconds % 60 == 0 ? Invariant($"{seconds / 60}m") : Invariant($"{seconds}s");
    }
}
