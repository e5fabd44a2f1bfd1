namespace FlexSim.Models.Optimization;

/// <summary>
/// Lets every named limit of a problem give way, at a price far above any cost. The price is linear, so few limits give way,
/// and none if the problem is feasible.
/// </summary>
internal static class SoftLimits
{
    private const double PriceOverCost = 1e3;

    /// <summary>An obstacle's multiplier is above this many times the steepest cost, and above this share of the price.</summary>
    private const double BeyondCost = 10, LeastShare = 1e-3;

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

        var price = PriceOverCost * Math.Max(1, SteepestCost(hard));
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

    /// <summary>
    /// The limits that hold at the softened optimum, with a multiplier that no cost explains: giving way there would lessen the
    /// violations. With those that did give way, they are the limits that cannot be held together.
    /// </summary>
    public static List<(Limit Limit, double Multiplier)> Obstacles(Problem hard, Solution soft, IEnumerable<Excess> excesses)
    {
        var least = Math.Max(PriceOverCost * LeastShare, BeyondCost * SteepestCost(hard));
        var broken = excesses.Select(excess => (excess.Limit.Block, excess.Limit.Element)).ToHashSet();
        return
        [
            .. from row in soft.Problem.Rows.Zip(soft.Multipliers, (limit, multiplier) => (Limit: limit, Multiplier: multiplier))
               let block = row.Limit.Block
               where double.IsFinite(block.Penalty) && (row.Limit.Min < row.Limit.Max || block.Penalty < Block.Firm)
               where Math.Abs(row.Multiplier) > least && !broken.Contains((block, row.Limit.Element))
               orderby Math.Abs(row.Multiplier) descending
               select row,
        ];
    }

    private static double SteepestCost(Problem hard)
    {
        var gradient = new double[hard.Variables.Count];
        hard.Evaluator.Gradient([.. hard.Variables.Select(variable => variable.Start)], gradient);
        return gradient.Select(Math.Abs).Append(0).Max();
    }
}
