namespace FlexSim.Models.Planning;

internal static class Ramps
{
    /// <summary>Cuts a range to a window. A window that misses it leaves its nearest end.</summary>
    public static (double MinMw, double MaxMw) Narrow((double MinMw, double MaxMw) range, double minMw, double maxMw)
    {
        var lowMw = Math.Clamp(minMw, range.MinMw, Math.Max(range.MinMw, range.MaxMw));
        return (lowMw, Math.Clamp(maxMw, lowMw, Math.Max(lowMw, range.MaxMw)));
    }
}
