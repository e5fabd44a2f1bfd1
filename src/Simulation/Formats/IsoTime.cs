using System.Globalization;
using NodaTime;

namespace FlexSim.Simulation.Formats;

internal static class IsoTime
{
    /// <summary>A time as every output spells it: 2016-07-11T00:15:00+02:00.</summary>
    public static string ToIso(this OffsetDateTime time)
    {
        var offset = Math.Abs(time.Offset.Seconds);
        var seconds = offset % 60 == 0 ? "" : FormattableString.Invariant($":{offset % 60:00}");
        return time.LocalDateTime.ToDateTimeUnspecified().ToString("s", CultureInfo.InvariantCulture)
            + FormattableString.Invariant(
                $"{(time.Offset.Seconds < 0 ? '-' : '+')}{offset / 3600:00}:{offset / 60 % 60:00}{seconds}");
    }
}
