namespace FlexSim.Models.Grids.Readers.Matpower;

/// <summary>
/// The rows of <c>mpc.gencost</c>: one for each generator's active power, then perhaps one each for reactive power.
/// </summary>
internal static class MatpowerCosts
{
    public static List<Generator> Attach(List<Generator> generators, List<Row> rows)
    {
        if (rows.Count == 0)
        {
            return generators;
        }

        if (rows.Count != generators.Count && rows.Count != 2 * generators.Count)
        {
            rows[0].Findings.Error(
                rows[0].TableLine, $"gencost has {rows.Count} rows for {generators.Count} generators.",
                "Give one row for each generator, or two if reactive power has a cost.");
            return generators;
        }

        return [.. generators.Select((generator, k) => generator with
        {
            ActiveCost = Read(rows[k]),
            ReactiveCost = rows.Count > generators.Count ? Read(rows[generators.Count + k]) : CostCurve.Zero,
        })];
    }

    private static CostCurve Read(Row row)
    {
        var piecewise = row.Checked(1, "model", value => value is 1 or 2, "1 (piecewise linear) or 2 (polynomial)") == 1
            && row[1] == 1;
        var count = row.Checked(
            4, "n", value => double.IsInteger(value) && value >= 0, "the number of coefficients or points") * (piecewise ? 2 : 1);
        if (4 + count > row.Table.Columns || Enumerable.Range(5, (int)count).Any(column => !double.IsFinite(row[column])))
        {
            row.Error($"needs {count} finite numbers after n = {row[4]}.", "Add them, or correct n.");
            return CostCurve.Zero;
        }

        double[] values = [.. Enumerable.Range(5, (int)count).Select(column => row[column])];
        return piecewise ? Piecewise(row, [.. values.Chunk(2).Select(point => (point[0], point[1]))]) : new CostCurve(
            [.. values.Reverse()], []);
    }

    private static CostCurve Piecewise(Row row, (double Output, double Cost)[] points)
    {
        // Files pad short curves by repeating the last point.
        points = [.. points.Where((point, k) => k == 0 || point != points[k - 1])];
        if (points.Zip(points.Skip(1)).Any(pair => pair.First.Output >= pair.Second.Output))
        {
            row.Error($"has points whose outputs do not rise.", "List them from the least output to the largest.");
            return CostCurve.Zero;
        }

        if (points.Length < 2)
        {
            return new CostCurve([.. points.Select(point => point.Cost)], []);
        }

        List<(double Intercept, double Slope)> lines = [];
        foreach (var (from, to) in points.Zip(points.Skip(1)))
        {
            var slope = (to.Cost - from.Cost) / (to.Output - from.Output);
            lines.Add((from.Cost - slope * from.Output, slope));
        }

        // Rounded points bend the wrong way by a little; that is no reason to warn.
        if (lines.Zip(lines.Skip(1)).Any(pair => pair.Second.Slope < pair.First.Slope - 1e-4 * Math.Abs(pair.First.Slope)))
        {
            row.Warn($"is not convex.",
                "As in MATPOWER, the cost is the largest of its segments' lines, which lies above some of its points.");
        }

        return new CostCurve([], lines);
    }
}
