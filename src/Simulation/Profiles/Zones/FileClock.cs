using FlexSim.Models.Input;
using NodaTime;

namespace FlexSim.Simulation.Profiles;

/// <summary>
/// Settles the zone of a file's times: the profile's, or else the one that the file states, or else the scenario's.
/// </summary>
internal sealed class FileClock
{
    private readonly Table table;
    private readonly RowTimes times;
    private readonly List<int> valueColumns;

    /// <param name="table">The rows.</param>
    /// <param name="times">Their times as written.</param>
    /// <param name="given">The profile's <c>zone</c>.</param>
    /// <param name="horizon">The scenario's periods.</param>
    /// <param name="hasStart">Whether the profile has a <c>start</c>.</param>
    public FileClock(Table table, RowTimes times, DateTimeZone? given, Horizon horizon, bool hasStart)
    {
        (this.table, this.times) = (table, times);
        valueColumns = [.. table.Columns(CellKind.Number).Except(times.Columns)];

        // Otherwise a row is picked by its stamp or its place, and the zone only counts across a clock change.
        var aligned = horizon.HasStart && !hasStart;
        List<InputError> doubts = [];
        var stated = StatedZone.Of(table, times, horizon.Time.Zone, doubts);
        HasOffsets = times.Stamps.All(stamp => stamp.Offset is not null);
        if (HasOffsets)
        {
            var inUtc = stated is { IsCustom: false, Offsets: null } && TimeColumns.IsUtc(table.NameOf(times.Columns[0]));
            (Zone, Reason) = (given ?? (inUtc ? DateTimeZone.Utc : horizon.Time.Zone), "each stamp has its offset");
            Marks = In(Zone);
            WarnOfUnusedZone(aligned ? given : null);
        }
        else if (given is not null)
        {
            var differs = stated is not null && Differs(stated, given);
            (Zone, Reason, Marks) = (given, "the profile's 'zone'", In(given, differs ? null : stated?.Offsets));
            if (differs)
            {
                Warn(
                    stated!.Line, $"The profile's 'zone' is {given.Id}, but {stated.Reason}. The times are read in {given.Id}.",
                    "Leave out 'zone', unless the file is wrong.");
            }
        }
        else if (stated is not null && !(stated.IsCustom && aligned && !horizon.HasZone))
        {
            (Zone, Reason, Marks) = FromFile(stated, horizon, aligned);
        }
        else
        {
            (Zone, Marks) = (horizon.Time.Zone, In(horizon.Time.Zone));
            Reason = stated is null ? "the scenario's, as the file names none"
                : "the scenario names no zone, so the file's clock is its own";
            Warnings.AddRange(aligned ? doubts : []);
        }

        // Days of numbered periods that are all alike, as RTS-GMLC's, follow each other without clock changes.
        IgnoresChanges = times.Kind == TimeKind.Undated
            || times.Kind == TimeKind.Periods && stated?.Offsets is null && !HasOffsets
            && (times.HasCommonNames
                ? Marks.Days.Values.All(day => day is Numbering.Unchanged or Numbering.Unknown)
                : Marks.Days.ContainsValue(Numbering.Unchanged));
        if (aligned && given is null && !HasOffsets && stated?.Offsets is null && times.Kind != TimeKind.Undated)
        {
            Warnings.AddRange(ClockDoubts.Of(table, times, Marks, Zone, horizon, IgnoresChanges));
        }

        Marks = IgnoresChanges ? In(DateTimeZone.Utc) : Marks;
    }

    public DateTimeZone Zone { get; }

    public string Reason { get; }

    /// <summary>Whether every stamp has its own offset, so that the zone serves only to read <c>start</c>.</summary>
    public bool HasOffsets { get; }

    /// <summary>Whether the zone only picks the first row. The marks are then the times as written, taken as UTC.</summary>
    public bool IgnoresChanges { get; }

    public Marks Marks { get; }

    public List<InputError> Warnings { get; } = [];

    private Marks In(DateTimeZone zone, IReadOnlyList<Offset>? offsets = null) =>
        new(times, zone, offsets, row => valueColumns.TrueForAll(column => Numbers.IsMissing(table.Rows[row][column])));

    private (DateTimeZone, string, Marks) FromFile(StatedZone stated, Horizon horizon, bool aligned)
    {
        var (zone, reason) = (stated.Name.Zone, stated.Reason);
        if (stated is { Name.Other: { } other, Offsets: null })
        {
            var (clock, winter) = zone.MinOffset == zone.MaxOffset ? (other, zone) : (zone, other);
            var (first, last) = (horizon.Time.Start, horizon.Time.TimeOf(horizon.Time.Periods - 1).ToInstant());
            if (In(clock).Evidence() is var (follows, _))
            {
                (zone, reason) =
                    follows ? (clock, $"{reason}, and the rows change with the clocks") : (winter, $"{reason}, all year");
            }
            else if (aligned && Publisher.Of(table) is not ({ CetIsTheClock: true } or { Zone: not null })
                && clock.GetZoneIntervals(first, last + Duration.Epsilon).Any(interval => interval.Savings != Offset.Zero))
            {
                Warn(
                    stated.Line,
                    $"In summer, {stated.Name.Text} may mean {winter.Id} or the clock in {clock.Id}. It is read as {zone.Id}.",
                    $"Give the profile 'zone: {winter.Id}' or 'zone: {clock.Id}'.");
            }
        }

        if (aligned && !horizon.HasZone && (stated.Offsets?[0] ?? zone.GetUtcOffset(horizon.Time.Start)) != Offset.Zero)
        {
            Warn(
                stated.Line, $"The scenario names no zone, so its start is in UTC, but {stated.Reason}. The times are converted.",
                $"Give 'time' a 'zone', such as {zone.Id} or UTC.");
        }

        return (zone, reason, In(zone, stated.Offsets));
    }

    /// <summary>Whether the zone puts some row at another instant than every meaning of the statement does.</summary>
    private bool Differs(StatedZone stated, DateTimeZone zone) => stated.Offsets is { } offsets
        ? times.Stamps.Index().Any(row => !Fits(zone, row.Item.Local, offsets[row.Index]))
        : new[] { stated.Name.Zone, stated.Name.Other }.OfType<DateTimeZone>().All(meaning =>
            times.Stamps.Any(stamp => meaning.AtLeniently(stamp.Local).Offset != zone.AtLeniently(stamp.Local).Offset));

    private static bool Fits(DateTimeZone zone, LocalDateTime local, Offset offset) =>
        zone.MapLocal(local) is var mapping
        && (mapping.EarlyInterval.WallOffset == offset || mapping.LateInterval.WallOffset == offset);

    private void WarnOfUnusedZone(DateTimeZone? given)
    {
        if (given is not null && times.Stamps.Index().FirstOrDefault(row => !Fits(given, row.Item.Local, row.Item.Offset!.Value))
            is { Item.Offset: { } offset } odd)
        {
            Warn(
                table.Rows[odd.Index].Line,
                $"The profile's 'zone' is {given.Id}, but this row is stamped in "
                + $"{DateTimeZone.ForOffset(offset).Id}. The stamps count.",
                "Leave out 'zone'.");
        }
    }

    private void Warn(int line, string cause, string remedy) => Warnings.Add(new InputError(table.Path, line, cause, remedy));
}
