using System.Globalization;
using System.Text.RegularExpressions;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Profiles;
using FlexSim.Simulation.Scenarios.Yaml;
using NodaTime;
using NodaTime.Text;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads times, zones and durations.</summary>
internal static partial class TimeReader
{
    /// <summary>The <c>time</c> keys; null if they are wrong, for then no profile can be checked against them.</summary>
    public static Horizon? Horizon(this Problems problems, Node? node, int? periods)
    {
        var errors = problems.ErrorCount;
        var time = problems.Map(node, "'time'", Keys.Time);
        var start = problems.Stamp(time?["start"]);
        var zone = problems.Zone(time?["zone"]) ?? DateTimeZone.ForOffset(start?.Offset ?? Offset.Zero);
        var step = problems.Duration(time?["step"], "step") ?? Timeline.Default.Step;
        var count = (int?)problems.Whole(time?["periods"], "periods", 1, Timeline.MaxPeriods);
        count = periods ?? count ?? 1;
        if (step.TotalSeconds % 1 != 0 || step.TotalDays * count > 365_000)
        {
            problems.Add(
                time!["step"]!, $"The step is {time["step"]!.Shown}.", "Give whole seconds, and at most 1,000 years in all.");
        }

        if (start is { Offset: null, Local: var local } && zone.MapLocal(local).Count == 0)
        {
            problems.Add(
                time!["start"]!, $"The clocks in {zone.Id} skip {time["start"]!.Shown}.", "Start before or after the change.");
        }

        var first = start ?? new Stamp(Timeline.Default.Start.InUtc().LocalDateTime, null);
        return problems.ErrorCount > errors
            ? null
            : new Horizon(new Timeline(first.In(zone), zone, step, count.Value), start is not null)
            {
                HasZone = time?["zone"] is not null || start?.Offset is not null,
            };
    }

    public static Stamp? Stamp(this Problems problems, Node? node)
    {
        if (node is null)
        {
            return null;
        }

        var (dayFirst, monthFirst) = (Stamps.Parse(node.Text ?? "", DateOrder.Dmy), Stamps.Parse(node.Text ?? "", DateOrder.Mdy));
        var ambiguous = dayFirst is not null && monthFirst is not null && dayFirst != monthFirst && !Stamps.IsDotted(node.Text!);
        if (ambiguous || (dayFirst ?? monthFirst) is null)
        {
            var fault = ambiguous ? "could have its day or its month first" : "is not a date and time";
            problems.Add(node, $"The start, {node.Shown}, {fault}.", "Write it as 2024-07-08 00:00.");
            return null;
        }

        return dayFirst ?? monthFirst;
    }

    public static DateTimeZone? Zone(this Problems problems, Node? node)
    {
        if (problems.Text(node, "zone")?.Trim() is not { } id)
        {
            return null;
        }

        if (id.Equals("UTC", StringComparison.OrdinalIgnoreCase))
        {
            return DateTimeZone.Utc;
        }

        if (Stamps.ParseOffset(id) is { } offset)
        {
            return DateTimeZone.ForOffset(offset);
        }

        var zones = DateTimeZoneProviders.Tzdb;
        if (zones.Ids.FirstOrDefault(known => known.Equals(id, StringComparison.OrdinalIgnoreCase)) is { } found)
        {
            return zones[found];
        }

        var near = Spelling.Nearest(id, zones.Ids);
        var remedy = near is null ? "Give a name such as Europe/Berlin, or an offset such as UTC+1." : $"Did you mean '{near}'?";
        problems.Add(node!, $"The time zone {node!.Shown} is unknown.", remedy);
        return null;
    }

    /// <summary>15m, 1h, 1h30m, 30 s, 200ms, 1d or ISO 8601's PT15M.</summary>
    public static Duration? Duration(this Problems problems, Node? node, string key)
    {
        if (node is null)
        {
            return null;
        }

        var seconds = SecondsOf(node.Text ?? "") ?? 0;
        if (seconds is < 0.001 or > 366 * 86_400)
        {
            problems.Add(
                node, $"'{key}' is {node.Shown}.", "Give a length of time with its unit, such as 30s, 15m or 1h, up to 366d.");
            return null;
        }

        return NodaTime.Duration.FromMilliseconds(Math.Round(seconds * 1000));
    }

    /// <summary>A length of time in any of the forms of <see cref="Duration"/>; null if the text is none.</summary>
    public static double? SecondsOf(string text)
    {
        var parts = DurationParts().Match(text);
        return parts.Success
            ? parts.Groups["count"].Captures
                .Zip(
                    parts.Groups["unit"].Captures,
                    (count, unit) => double.Parse(count.Value, CultureInfo.InvariantCulture) * SecondsIn(unit.Value))
                .Sum()
            : PeriodPattern.NormalizingIso.Parse(text) is { Success: true, Value: { Years: 0, Months: 0 } period }
                ? period.ToDuration().TotalSeconds
                : null;

        static double SecondsIn(string unit) => unit.ToUpperInvariant() switch
        {
            "MS" => 0.001,
            ['S', ..] => 1,
            ['M', ..] => 60,
            ['H', ..] => 3600,
            _ => 86_400,
        };
    }

    [GeneratedRegex(
        @"^(?:(?<count>[0-9]{1,9}(?:\.[0-9]{1,9})?) ?(?<unit>ms|seconds?|secs?|s|minutes?|mins?|m|hours?|hrs?|h|days?|d) ?){1,4}$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex DurationParts();
}
