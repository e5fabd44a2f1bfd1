namespace FlexSim.Models.Optimization;

/// <summary>
/// Lets every named limit of a problem give way, at a price far above any cost. The price is linear, so few limits give way,
/// and none if the problem is feasible.
/// </summary>
internal static class SoftLimits
{
    private const double PriceOverCost = 1e3;

    /// <summary>The original variables and rows keep their positions.</summary>
    public static Problem Of(Problem hard)
    {
        var soft = hard.Copy();
        foreach (var (variable, limit) in hard.Bounds)
        {
            soft.Variables[variable] =
                soft.Variables[variable] with { Min = double.NegativeInfinity, Max = double.PositiveInfinity };
        }

        foreach (var (variable, limit) in hard.Bounds)
        {
            if (double.IsFinite(limit.Block.Penalty) && (double.IsFinite(limit.Min) || double.IsFinite(limit.Max)))
            {
                soft.AddLinear(soft.AddRow(limit.Block, limit.Element, limit.Min, limit.Max), variable, 1);
            }
            else
            {
                soft.Narrow(variable, limit.Min, limit.Max);
            }
        }

        var gradient = new double[hard.Variables.Count];
        hard.Evaluator.Gradient([.. hard.Variables.Select(variable => variable.Start)], gradient);
        var price = PriceOverCost * gradient.Select(Math.Abs).Append(1).Max();
        for (var row = 1; row < soft.Rows.Count; row++)
        {
            var (block, _, min, max) = soft.Rows[row];
            foreach (var (sign, bound) in (ReadOnlySpan<(int, double)>)[(1, min), (-1, max)])
            {
                if (double.IsFinite(block.Penalty) && double.IsFinite(bound))
                {
                    var give = soft.AddVariable(start: 0, min: 0);
                    soft.AddLinear(row, give, sign);
                    soft.AddLinear(Problem.Objective, give, price * block.Penalty);
                }
            }
        }

        return soft;
    }
}
