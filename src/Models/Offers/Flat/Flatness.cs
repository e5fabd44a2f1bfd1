using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Flat;

/// <summary>Which axes of a feeder's region are free, and which follow from those.</summary>
/// <param name="Box">The region's box, with negligible widths closed.</param>
/// <param name="Free">1 on each axis that the TSO may choose.</param>
/// <param name="Dependent">The axes that have a width and follow from the free ones.</param>
internal sealed record Flatness(Box Box, PccPoint Free, int[] Dependent)
{
    private const double NegligibleMva = Delivery.ToleranceMva / 5;
    private const double NegligiblePu = 1e-6;

    /// <summary>A region that the losses bend by more than its thickness over this is offered as a surface.</summary>
    private const double ThinShare = 0.5;

    public int Dimensions => (int)Free.Dot(Free);

    public static Flatness Of(ReducedModel model, Box box)
    {
        var pcc = model.Feeder.Pcc;
        box = box.With(2, Snap(box.Min.V, pcc), Snap(box.Max.V, pcc));
        for (var axis = 0; axis < 3; axis++)
        {
            box = box.Width[axis] <= (axis < 2 ? NegligibleMva / 10 : NegligiblePu)
                ? box.With(axis, box.Center[axis], box.Center[axis])
                : box;
        }

        int[] dependent = [.. DependentAxes(model).Where(box.HasWidth)];
        return new Flatness(box, new PccPoint(Free(0), Free(1), Free(2)), dependent);

        double Free(int axis) => box.HasWidth(axis) && !dependent.Contains(axis) ? 1 : 0;
    }

    private static double Snap(double voltagePu, Bus pcc) =>
        voltagePu < pcc.MinVoltagePu + 1e-7
            ? pcc.MinVoltagePu : voltagePu > pcc.MaxVoltagePu - 1e-7 ? pcc.MaxVoltagePu : voltagePu;

    /// <summary>
    /// Together the units cover the sum of their capabilities. If that is a point or a sliver, so is the region at each v.
    /// </summary>
    private static int[] DependentAxes(ReducedModel model)
    {
        Capability[] sets = [.. model.Units.Select(unit => unit.Capability)];
        if (Math.Max(Width(new(1, 0, 0)), Width(new(0, 1, 0))) <= NegligibleMva)
        {
            return [0, 1];
        }

        var across = sets.SelectMany(set => set.Edges.Take(8)).Take(200).Append(new(1, 0, 0)).Append(new(0, 1, 0)).MinBy(Width);
        var axis = Math.Abs(across.P) > Math.Abs(across.Q) ? 0 : 1;
        var (losses, width) = (axis == 0 ? model.ActiveLosses : model.ReactiveLosses, model.Space.Width);
        double[] reach = [.. sets.Select(set => Extent(set, new(-across.Q, across.P, 0)) / 2)];
        var bend = Enumerable.Range(0, sets.Length)
            .Sum(a => Enumerable.Range(0, sets.Length).Sum(b => reach[a] * losses[2 * a * width + 2 * b] * reach[b]));
        return Width(across) <= Math.Max(NegligibleMva, Math.Min(ThinShare * bend / 2 / model.ScaleMva, reach.Sum() / 10))
            ? [axis]
            : [];

        double Width(HalfPlane direction) => sets.Sum(set => Extent(set, direction));
    }

    private static double Extent(Capability set, HalfPlane direction)
    {
        var heights = set.Vertices.Select(
            corner => direction.P * corner.PMw + direction.Q * Math.Clamp(corner.QMvar, set.MinQMvar, set.MaxQMvar)).ToList();
        return heights.Max() - heights.Min();
    }
}
