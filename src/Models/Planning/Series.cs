namespace FlexSim.Models.Planning;

/// <summary>A number for each period of a run; a single value stands for all of them.</summary>
internal sealed record Series(IReadOnlyList<double> Values)
{
    public static Series One { get; } = Constant(1);

    /// <summary>What was expected; null where that is what happens.</summary>
    public Series? Forecast { get; private init; }

    /// <summary>What a seed makes <see cref="Forecast"/> from; null for a forecast that is given.</summary>
    public ForecastErrors? Errors { get; init; }

    public double this[int period] => Values.Count == 1 ? Values[0] : Values[period];

    public static Series Constant(double value) => new([value]);

    /// <summary>A forecast that is never wrong is none, so it costs a run nothing.</summary>
    public Series Expecting(Series? forecast) => this with
    {
        Forecast = forecast is null || Enumerable.Range(0, Math.Max(Values.Count, forecast.Values.Count))
            .All(period => forecast[period] == this[period]) ? null : new Series(forecast.Values),
    };

    /// <summary>The values and the forecast held within a range.</summary>
    public Series Clamped(double least, double most) =>
        (this with { Values = [.. Values.Select(value => Math.Clamp(value, least, most))] })
            .Expecting(Forecast?.Clamped(least, most));
}
