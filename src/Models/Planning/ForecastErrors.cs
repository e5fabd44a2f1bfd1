namespace FlexSim.Models.Planning;

/// <summary>
/// Relative errors e, with forecast = value × (1 + e). They are normal and autoregressive: e(t) = ρ·e(t − 1) + √(1 − ρ²)·σ·n(t).
/// </summary>
/// <param name="Profile">Tells one operator's profiles apart, so that each has errors of its own.</param>
/// <param name="Deviation">σ.</param>
/// <param name="Correlation">ρ.</param>
/// <param name="Periods">How many there are. A longer run begins with the same ones.</param>
internal sealed record ForecastErrors(string Profile, double Deviation, double Correlation, int Periods)
{
    /// <summary>An error never turns a value's sign.</summary>
    public Series Draw(Series actual, long seed, string owner)
    {
        var random = new Random(Seeds.Derive(seed, $"forecast/{owner}/{Profile}", 0));
        var (values, error) = (new double[Periods], Normal());
        for (var period = 0; period < Periods; period++)
        {
            values[period] = actual[period] * Math.Max(0, 1 + Deviation * error);
            error = Correlation * error + Math.Sqrt(1 - Correlation * Correlation) * Normal();
        }

        return new Series(values);

        // Box and Muller's transform.
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
    }
}
