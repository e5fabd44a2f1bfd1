namespace FlexSim.Models.Optimization.Blocks;

/// <summary>A tap changer's ratio r as if it had no steps: least·w ≤ v ≤ most·w, for the inner voltage w = v / r.</summary>
/// <param name="Outer">The variable of v.</param>
/// <param name="Inner">The variable of w.</param>
/// <param name="Ratios">The ratios that it really has, in the order of its positions.</param>
internal sealed record FreeRatio(int Outer, int Inner, IReadOnlyList<double> Ratios)
{
    /// <summary>Adds the two rows, and the PCC's own limits on v.</summary>
    public FreeRatio AddTo(Problem problem, string dso, double minPu, double maxPu)
    {
        problem.AddBound(new Block(dso, "voltage limit", _ => "the PCC") { HasSides = true }, 0, Outer, minPu, maxPu);
        var range = new Block(dso, "tap range", _ => "the PCC") { HasSides = true };
        (int Row, double Ratio)[] sides =
            [(problem.AddRow(range, 0, min: 0), Ratios.Min()), (problem.AddRow(range, 0, max: 0), Ratios.Max())];
        foreach (var (row, ratio) in sides)
        {
            problem.AddLinear(row, Outer, 1);
            problem.AddLinear(row, Inner, -ratio);
        }

        return this;
    }

    /// <summary>The places of the two ratios that are nearest to a solution's, the nearer first.</summary>
    public int[] NearestAt(Solution solution) =>
        [.. Enumerable.Range(0, Ratios.Count).OrderBy(k => Math.Abs(Ratios[k] - solution[Outer] / solution[Inner])).Take(2)];
}
