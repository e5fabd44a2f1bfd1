using FlexSim.Models.Planning;
using FlexSim.Simulation.Profiles;
using FlexSim.Simulation.Scenarios.Yaml;
using static System.FormattableString;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads the <c>forecast</c> of one operator's profiles.</summary>
/// <param name="problems">Takes the errors.</param>
/// <param name="horizon">The periods.</param>
/// <param name="read">Reads a number, a list, a profile or its name.</param>
internal sealed class ForecastReader(Problems problems, Horizon? horizon, Func<Node?, string, Series?> read)
{
    /// <summary>Beside a scaled profile, a forecast whose mean is off by this factor has most likely missed the scale.</summary>
    private const double Suspicious = 5;

    private int unnamed;

    /// <summary>
    /// The series with the forecast that its keys give. The name is null for a profile that is written in place.
    /// </summary>
    public Series? Add(Series? actual, Node profile, string? name)
    {
        if (profile["forecast"] is not { } node || actual is null)
        {
            return actual;
        }

        if (Keys.ForecastErrors.Any(key => node[key] is not null))
        {
            problems.Map(node, "a forecast's errors", Keys.ForecastErrors);
            var error = problems.Required(node, "error", "this forecast", "Give the relative error, such as 'error: 0.1'.");
            var errors = new ForecastErrors(
                name ?? Invariant($"{++unnamed}"),
                problems.Number(error, "error", 0, 2) ?? 0,
                problems.Number(node["correlation"], "correlation", 0, 1) ?? 0,
                horizon!.Time.Periods);
            return actual with { Errors = errors };
        }

        if (node["forecast"] is { } further)
        {
            problems.Add(further, "A forecast cannot have a forecast.", "Leave this key out.");
            return actual;
        }

        if (node.Entries is not null && (node["file"] ?? node["values"]) is null && profile["file"] is not null)
        {
            return actual.Expecting(Beside(actual, profile, node));
        }

        var forecast = read(node, "forecast");
        var ratio = forecast?.Values.Average(Math.Abs) / actual.Values.Average(Math.Abs);
        if ((profile["scale"] ?? profile["normalize"]) is not null
            && ratio is (> Suspicious and < double.MaxValue) or (> 0 and < 1 / Suspicious))
        {
            problems.Warn(
                node,
                Invariant(
                    $"The forecast is about {ratio:G3} times the profile, whose 'scale' and 'normalize' do not apply to it."),
                "Give it a 'scale' of its own, or name only its column: 'forecast: {column: expected}'.");
        }

        return actual.Expecting(forecast);
    }

    /// <summary>
    /// Another column, sheet or choice of rows in the profile's own file. A peak to divide by stays the profile's.
    /// </summary>
    private Series? Beside(Series actual, Node profile, Node keys)
    {
        var plain =
            profile.With(entries: [.. profile.Entries!.Where(entry => entry.Key.Text is not ("forecast" or "normalize"))]);
        var forecast = read(keys.Over(plain), "forecast");
        if (forecast is null || profile["normalize"] is null || keys["normalize"] is not null
            || read(plain, "forecast") is not { } raw)
        {
            return forecast;
        }

        var size = raw.Values.Sum(Math.Abs);
        if (size == 0 && forecast.Values.Any(value => value != 0))
        {
            problems.Add(
                keys, "The profile is 0 in every period, so its peak cannot scale the forecast.", "Give both a 'scale'.");
        }

        var factor = size == 0 ? 0 : actual.Values.Sum(Math.Abs) / size;
        return new Series([.. forecast.Values.Select((value, period) => value == raw[period] ? actual[period] : factor * value)]);
    }
}
