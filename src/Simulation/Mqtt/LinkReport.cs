using System.Globalization;
using static FlexSim.Simulation.Formats.Spelling;

namespace FlexSim.Simulation.Mqtt;

/// <summary>What one process published and received. It is the <c>mqtt</c> object of <c>--json</c>.</summary>
/// <param name="Broker">Null when the run was only paced.</param>
/// <param name="Periods">The periods that went out.</param>
/// <param name="Setpoints">The setpoints that the broker confirmed, repeats not counted.</param>
/// <param name="Reconnects">How often the broker came back.</param>
/// <param name="Measurements">The measurements taken, at most one for each DSO and period.</param>
/// <param name="Duplicates">Further measurements for the same DSO and period.</param>
/// <param name="Dropped">The messages not taken.</param>
/// <param name="Pacing">Null without a speed.</param>
internal sealed record LinkReport(
    string? Broker,
    int Periods,
    long Setpoints,
    int Reconnects,
    long Measurements,
    long Duplicates,
    Dropped Dropped,
    PacingReport? Pacing)
{
    private const int LabelWidth = 19;

    /// <summary>For people, in the columns of a run's summary.</summary>
    public IEnumerable<string> Lines()
    {
        if (Broker is not null)
        {
            yield return $"{"MQTT",-LabelWidth} {Count(Setpoints, "setpoint")} of {Count(Periods, "period")} to {Broker}, "
                + $"{Count(Measurements, "measurement")} back{(Reconnects > 0 ? $", {Count(Reconnects, "reconnect")}" : "")}";
        }

        if (Dropped.Total > 0)
        {
            yield return $"{"Messages dropped",-LabelWidth} {Dropped.Total}: {Dropped.Malformed} malformed, "
                + $"{Dropped.Oversized} oversized, {Dropped.Unexpected} of another run, DSO or period";
        }

        if (Pacing is { } pace)
        {
            var which = pace.LatePeriods == 0
                ? ""
                : $" ({string.Join(", ", pace.FirstLate.Take(10))}{(pace.LatePeriods > 10 ? ", ..." : "")})";
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"{"Late periods",-LabelWidth} {pace.LatePeriods} of {Periods}{which}, worst lateness {pace.MaxLatenessMs:F1} ms");
        }
    }
}

/// <param name="Malformed">Not the JSON that the topic takes.</param>
/// <param name="Oversized">Too long to be read.</param>
/// <param name="Unexpected">Retained, or perhaps of another run, or of an unknown DSO or a period not yet published.</param>
internal sealed record Dropped(long Malformed, long Oversized, long Unexpected)
{
    public long Total => Malformed + Oversized + Unexpected;
}

/// <param name="Speed">Simulated time per wall-clock time.</param>
/// <param name="LatePeriods">How many periods were late.</param>
/// <param name="FirstLate">The first of them.</param>
/// <param name="P99LatenessMs">The 99th percentile of the time from when a period was due until the broker had confirmed
/// it.</param>
/// <param name="MaxLatenessMs">The largest such time.</param>
internal sealed record PacingReport(
    double Speed, int LatePeriods, IReadOnlyList<int> FirstLate, double P99LatenessMs, double MaxLatenessMs);
