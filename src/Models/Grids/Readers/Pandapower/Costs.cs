using System.Text.Json;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>The tables poly_cost and pwl_cost. They count an element's power in its own direction.</summary>
internal sealed class Costs(Net net)
{
    private readonly ILookup<(string, int), Element> rows =
        net["poly_cost"].Concat(net["pwl_cost"]).ToLookup(row => (row.Text("et"), row.Reference("element")));

    public bool Any => rows.Count > 0;

    /// <summary>The cost of p or q, as a function of what is fed in: sign times the element's own power.</summary>
    public CostCurve Of(Element element, char power, int sign)
    {
        var (curve, unit) = (CostCurve.Zero, power == 'p' ? "mw" : "mvar");
        foreach (var row in rows[(element.Table, element.Index)])
        {
            double[] terms =
            [
                row.Optional($"c{power}0_eur") ?? 0,
                sign * row.Optional($"c{power}1_eur_per_{unit}") ?? 0,
                row.Optional($"c{power}2_eur_per_{unit}2") ?? 0,
            ];
            var piecewise = row.Table == "pwl_cost" && row.Text("power_type") == $"{power}";
            if (piecewise ? curve.Lines.Count > 0 : curve.Coefficients.Count > 0 && terms.Any(term => term != 0))
            {
                row.Error($"is a second cost for {element}.", "Keep one.");
            }

            curve = piecewise ? curve with { Lines = Lines(row, sign) }
                : terms.Any(term => term != 0) ? curve with { Coefficients = terms } : curve;
        }

        return curve;
    }

    /// <summary>The points are ranges [from, to, slope]; the first range's line passes through the origin.</summary>
    private static List<(double Intercept, double Slope)> Lines(Element row, int sign)
    {
        List<(double Intercept, double Slope)> lines = [];
        var (cell, end) = (row.Cell("points"), 0.0);
        foreach (var range in cell.ValueKind == JsonValueKind.Array ? [.. cell.EnumerateArray()] : new[] { cell })
        {
            double[] numbers = range.ValueKind != JsonValueKind.Array ? []
                : [.. range.EnumerateArray()
                    .Select(number => number.ValueKind == JsonValueKind.Number ? number.GetDouble() : double.NaN)];
            if (numbers is not [var from, var to, var slope] || !numbers.All(double.IsFinite)
                || (lines.Count > 0 && (from != end || slope < lines[^1].Slope)))
            {
                row.Error($"is not a convex cost.", "Give adjoining ranges [from, to, slope] whose slopes rise.");
                return [];
            }

            lines.Add((lines.Count == 0 ? 0 : lines[^1].Intercept + (lines[^1].Slope - slope) * from, slope));
            end = to;
        }

        return [.. lines.Select(line => (line.Intercept, sign * line.Slope))];
    }
}
