using System.Diagnostics;
using System.Globalization;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>
/// Period k is due at t₀ + (k − k₀)·step / speed, where k₀ went out at t₀. Every time is reckoned from t₀ on a monotonic clock,
/// so delays do not add up, and a late period does not move the ones after it.
/// </summary>
internal sealed class Pacer(double stepSeconds, double speed, Action<string> note)
{
    private const double ToleranceSeconds = 0.05;
    private const int MaxNoted = 5;
    private const int MaxListed = 100;

    /// <summary>Timers tick only every few milliseconds, so the thread itself sleeps through the last of a wait.</summary>
    private const double TimerSlackSeconds = 0.008;
    private const double LongestTimerSeconds = 3600;

    private readonly Stopwatch clock = new();
    private readonly List<float> latenessMs = [];
    private readonly List<int> firstLate = [];
    private int firstPeriod;
    private int late;

    public double IntervalSeconds => stepSeconds / speed;

    public PacingReport Report => new(
        speed,
        late,
        [.. firstLate],
        Math.Round(latenessMs.Order().ElementAtOrDefault((int)Math.Ceiling(0.99 * latenessMs.Count) - 1), 3),
        Math.Round(latenessMs.DefaultIfEmpty().Max(), 3));

    /// <summary>Returns when the period is due. The first one asked for is due at once.</summary>
    public async Task DueAsync(int period, CancellationToken cancellation)
    {
        if (!clock.IsRunning)
        {
            firstPeriod = period;
            clock.Start();
        }

        while (-SecondsPast(period) is > 0 and var left)
        {
            if (left > TimerSlackSeconds + 0.001)
            {
                await Task.Delay(TimeSpan.FromSeconds(Math.Min(left - TimerSlackSeconds, LongestTimerSeconds)), cancellation);
            }
            else
            {
                Thread.Sleep(TimeSpan.FromMilliseconds(Math.Floor(left * 1000)));
            }
        }
    }

    /// <summary>Records that the period has gone out now.</summary>
    public void Sent(int period)
    {
        var seconds = SecondsPast(period);
        latenessMs.Add((float)(1000 * seconds));
        if (seconds <= Math.Min(ToleranceSeconds, IntervalSeconds))
        {
            return;
        }

        if (++late <= MaxListed)
        {
            firstLate.Add(period);
        }

        if (late <= MaxNoted)
        {
            var more = late == MaxNoted ? " Further late periods are only counted." : "";
            note(string.Create(CultureInfo.InvariantCulture, $"Period {period} was {1000 * seconds:0.0} ms late.{more}"));
        }
    }

    private double SecondsPast(int period) => clock.Elapsed.TotalSeconds - (period - firstPeriod) * IntervalSeconds;
}
