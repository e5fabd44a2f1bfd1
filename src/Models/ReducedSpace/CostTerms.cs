using FlexSim.Models.Grids;

namespace FlexSim.Models.ReducedSpace;

/// <summary>Adds the units' costs to a quadratic program: polynomials to its objective, and lines as epigraph rows.</summary>
internal sealed class CostTerms(ReducedModel model, Controls controls, ActiveSetQp program, QpRows rows)
{
    private readonly ControlSpace space = model.Space;
    private double costScale;

    /// <param name="scale">The cost per hour that counts as 1.</param>
    public void Write(double scale)
    {
        costScale = scale;
        for (var a = 0; a < space.Units; a++)
        {
            WritePolynomial(model.Units[a].ActiveCost, 2 * a);
            WritePolynomial(model.Units[a].ReactiveCost, 2 * a + 1);
        }

        for (var k = 0; k < space.Epigraphs.Length; k++)
        {
            var a = space.Epigraphs[k];
            WriteLines(model.Units[a].ActiveCost, 2 * a, space.T + 1 + 2 * k);
            WriteLines(model.Units[a].ReactiveCost, 2 * a + 1, space.T + 2 + 2 * k);
        }
    }

    private void WritePolynomial(CostCurve cost, int place)
    {
        var (_, slope, curvature) = cost.Polynomial(controls.U[place] * model.ScaleMva);
        program.Gradient[place] += slope * model.ScaleMva / costScale;
        program.Hessian[place * space.Width + place] += Math.Max(0, curvature) * model.ScaleMva * model.ScaleMva / costScale;
    }

    /// <summary>The epigraph variable starts on the highest line and may not go below any.</summary>
    private void WriteLines(CostCurve cost, int place, int epigraph)
    {
        var (output, first, highest) = (controls.U[place] * model.ScaleMva, rows.Count, double.NegativeInfinity);
        for (var k = 0; k < cost.Lines.Count; k++)
        {
            var (intercept, slope) = cost.Lines[k];
            var row = rows.Add((intercept + slope * output) / costScale, working: false);
            highest = Math.Max(highest, rows.Values[row]);
            var gradient = rows.Gradient(row);
            gradient.Clear();
            (gradient[place], gradient[epigraph], program.Gradient[epigraph]) = (slope * model.ScaleMva / costScale, -1, 1);
        }

        for (var row = first; row < rows.Count; row++)
        {
            rows.Working[row] = (rows.Values[row] -= highest) == 0;
        }
    }
}
