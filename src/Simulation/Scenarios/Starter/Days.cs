using System.Globalization;
using System.Text;
using NodaTime;

namespace FlexSim.Simulation.Scenarios.Starter;

/// <summary>Made-up summer days in quarter-hours: four kinds of load, the sun and wind of three areas, and a price.</summary>
internal static class Days
{
    public const int PeriodsPerDay = 96;
    public const int Areas = 3;

    /// <summary>No load factor is below this, and none is above 1.</summary>
    public const double LightestLoad = 0.25;

    public static LocalDateTime First { get; } = new(2025, 6, 16, 0, 0);

    public static string Csv(long seed, int days)
    {
        var dice = new Dice(seed, "weather", 0);
        List<(string Name, Func<double, double> At)> columns =
        [
            ("homes", hour => Load(0.3 + 0.3 * Bump(hour, 7.5, 1.5) + 0.25 * Bump(hour, 12.5, 2) + 0.68 * Bump(hour, 19.5, 2.4))),
            ("shops", hour => Load(0.28 + 0.6 * Bump(hour, 10.5, 2.6) + 0.55 * Bump(hour, 16, 2.6))),
            ("industry", hour => Load(0.55 + 0.4 * Bump(hour, 9, 3) + 0.3 * Bump(hour, 16, 3))),
            ("transmission", hour => Load(0.55 + 0.3 * Bump(hour, 10, 3.2) + 0.43 * Bump(hour, 19, 2.8))),
            ("price", hour => 22 + 10 * Bump(hour, 8, 1.6) - 12 * Bump(hour, 13.5, 2.4) + 22 * Bump(hour, 20, 1.8)),
        ];
        for (var area = 1; area <= Areas; area++)
        {
            Func<double, double> clouds = Weather(dice, days, 5), gusts = Weather(dice, days, 14);
            columns.Add(($"sun{area}", hour => Daylight(hour) * (0.84 + 0.16 * clouds(hour))));
            columns.Add(($"wind{area}", hour => Math.Pow(0.68 + 0.32 * gusts(hour), 2)));
        }

        var text = new StringBuilder($"time,{string.Join(',', columns.Select(column => column.Name))}\n");
        for (var period = 0; period < days * PeriodsPerDay; period++)
        {
            var values = columns.Select(column => column.At((period + 0.5) / 4).ToString("0.###", CultureInfo.InvariantCulture));
            text.Append(
                CultureInfo.InvariantCulture, $"{First.PlusMinutes(15 * period):uuuu-MM-dd HH:mm},{string.Join(',', values)}\n");
        }

        return text.ToString();
    }

    private static double Load(double factor) => Math.Clamp(factor, LightestLoad, 1);

    /// <summary>A bell around an hour of every day.</summary>
    private static double Bump(double hour, double peakHour, double widthHours) =>
        Math.Exp(-Math.Pow(Math.IEEERemainder(hour - peakHour, 24) / widthHours, 2) / 2);

    /// <summary>From 05:30 to 21:00.</summary>
    private static double Daylight(double hour) => Math.Pow(Math.Sin(Math.PI * Math.Clamp((hour % 24 - 5.5) / 15.5, 0, 1)), 2);

    /// <summary>A smooth signal within ±1 that swings about once in so many hours, and joins up when the days repeat.</summary>
    private static Func<double, double> Weather(Dice dice, int days, double hours)
    {
        var waves = new[] { (Weight: 0.6, Pace: 0.6), (Weight: 0.3, Pace: 1.7), (Weight: 0.1, Pace: 5.0) }
            .Select(wave => (
                wave.Weight,
                Cycles: Math.Ceiling(24 * days / hours * wave.Pace * dice.Between(0.7, 1.2)),
                Phase: dice.Between(0, Math.Tau)))
            .ToList();
        return hour => waves.Sum(wave => wave.Weight * Math.Sin(Math.Tau * wave.Cycles * hour / (24 * days) + wave.Phase));
    }
}
