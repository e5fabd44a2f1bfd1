using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.ReducedSpace;

/// <summary>Looks past a local optimum. The quadratic programs cannot, since they leave the concave parts out.</summary>
internal static class CornerJumps
{
    private const double LeastGain = 1e-6;

    /// <summary>Dispatches with one unit in another corner that the losses' curvature says are better, the best first.</summary>
    /// <param name="model">The feeder.</param>
    /// <param name="u">The controls at the optimum.</param>
    /// <param name="slope">The Lagrangian's gradient there.</param>
    /// <param name="prices">Its slope in p and q; where positive, more losses are welcome.</param>
    public static Power[][] From(ReducedModel model, double[] u, double[] slope, PccPoint prices)
    {
        var jumps = Enumerable.Range(0, model.Units.Length).Select(Best).Where(jump => jump.Gain > LeastGain);
        return [.. jumps.OrderByDescending(jump => jump.Gain).Select(jump => Moved(jump.Unit, jump.To))];

        (int Unit, Power To, double Gain) Best(int a) => ControlSpace
            .Corners(model.Units[a].Capability, u[2 * a] * model.ScaleMva)
            .Select(corner => (a, corner, Gain: Gain(a, corner)))
            .MaxBy(jump => jump.Gain);

        double Gain(int a, Power corner)
        {
            double dp = corner.PMw / model.ScaleMva - u[2 * a], dq = corner.QMvar / model.ScaleMva - u[2 * a + 1];
            var diagonal = 2 * a * (model.Space.Width + 1);
            var concavity = prices.P * model.ActiveLosses[diagonal] + prices.Q * model.ReactiveLosses[diagonal];
            return concavity * (dp * dp + dq * dq) / 2 - slope[2 * a] * dp - slope[2 * a + 1] * dq;
        }

        Power[] Moved(int a, Power corner)
        {
            double[] moved = [.. u];
            (moved[2 * a], moved[2 * a + 1]) = (corner.PMw / model.ScaleMva, corner.QMvar / model.ScaleMva);
            return model.Outputs(moved);
        }
    }
}
