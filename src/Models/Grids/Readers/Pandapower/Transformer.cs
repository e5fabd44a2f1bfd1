using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>
/// A two-winding transformer, from its nameplate and tap position to a branch with the tap at the high-voltage end.
/// </summary>
internal static class Transformer
{
    public static Branch Read(Element trafo, Bus hv, Bus lv, double baseMva, Options options)
    {
        RefuseVariants(trafo, options.TModel);
        double hvKv = trafo.Positive("vn_hv_kv"), lvKv = trafo.Positive("vn_lv_kv"),
            shiftDeg = options.Angles ? trafo.Optional("shift_degree") ?? 0 : 0;
        foreach (var changer in new[] { "tap", "tap2" })
        {
            var (factor, onHv) = (TapFactor(trafo, changer), trafo.Text($"{changer}_side") == "hv");
            (hvKv, lvKv) = onHv ? (hvKv * factor.Magnitude, lvKv) : (hvKv, lvKv * factor.Magnitude);
            shiftDeg += (onHv ? 1 : -1) * double.RadiansToDegrees(factor.Phase);
        }

        double vk = trafo.Number("vk_percent") / 100, vkr = trafo.Number("vkr_percent") / 100,
            ratedMva = trafo.Positive("sn_mva");
        if (Math.Abs(vkr) > Math.Abs(vk))
        {
            trafo.Error($"has vkr_percent above vk_percent.", "Correct them: the first is the real part of the second.");
        }

        // The no-load power is i0·S, of which the iron losses are the active part. Both impedances refer to the low-voltage side.
        double ironMw = (trafo.Optional("pfe_kw") ?? 0) / 1000, noLoadMva = (trafo.Optional("i0_percent") ?? 0) / 100 * ratedMva;
        var toPerUnit = baseMva * Math.Pow(lvKv / lv.BaseKv, 2) / trafo.Positive("parallel", 1);
        var series = new Complex(vkr, Math.CopySign(Math.Sqrt(vk * vk - vkr * vkr), vk)) / ratedMva * toPerUnit;
        var shunt = new Complex(ironMw, -Math.Sqrt(Math.Max(0, noLoadMva * noLoadMva - ironMw * ironMw))) / toPerUnit;

        // The T of z/2, y, z/2 equals a π of z·k with y/k in all, where k = 1 + z·y/4.
        var k = options.TModel ? 1 + series * shunt / 4 : 1;
        return new Branch(hv.Number, lv.Number)
        {
            ResistancePu = (series * k).Real,
            ReactancePu = (series * k).Imaginary,
            ConductancePu = (shunt / k).Real,
            ChargingPu = (shunt / k).Imaginary,
            TapRatio = hvKv / hv.BaseKv / (lvKv / lv.BaseKv),
            ShiftDeg = shiftDeg,
            RatingMva = ratedMva * Branches.RatingFactor(trafo),
        };
    }

    /// <summary>What a tap changer multiplies its winding's voltage by.</summary>
    private static Complex TapFactor(Element trafo, string changer)
    {
        var steps = trafo.Optional($"{changer}_pos") - trafo.Optional($"{changer}_neutral") ?? 0;
        var size = steps * (trafo.Optional($"{changer}_step_percent") ?? 0) / 100;
        var angleRad = double.DegreesToRadians(trafo.Optional($"{changer}_step_degree") ?? 0);
        var type = trafo.Has($"{changer}_changer_type") ? trafo.Text($"{changer}_changer_type")
            : trafo.Flag($"{changer}_phase_shifter") == true ? "Ideal" : "Ratio";
        switch (type)
        {
            case var _ when steps == 0:
                return 1;
            case var _ when type == "" || trafo.Text($"{changer}_side") is not ("hv" or "lv"):
                trafo.Warn($"has a {changer}_pos, but no {changer}_changer_type or {changer}_side.",
                    "As in pandapower, the tap has no effect.");
                return 1;
            case "Ratio" or "Symmetrical" when size > -1:
                return 1 + Complex.FromPolarCoordinates(size, angleRad);
            case "Ideal" when (size == 0 || angleRad == 0) && Math.Abs(size) <= 2:
                return Complex.FromPolarCoordinates(1, steps * angleRad + 2 * Math.Asin(size / 2));
            default:
                trafo.Error($"has a tap changer of type '{type}' that FlexSim cannot evaluate.",
                    "Use Ratio, Symmetrical, or Ideal with one kind of step.");
                return 1;
        }
    }

    private static void RefuseVariants(Element trafo, bool tModel)
    {
        if (trafo.Flag("tap_dependency_table") == true || trafo.Flag("tap_dependent_impedance") == true)
        {
            trafo.Error($"takes its values from a tap characteristic, which is not modelled.",
                "Write the present values into its row and switch that off.");
        }

        var uneven = (trafo.Optional("leakage_resistance_ratio_hv") ?? 0.5,
            trafo.Optional("leakage_reactance_ratio_hv") ?? 0.5) != (0.5, 0.5);
        if (tModel && uneven && (trafo.Optional("pfe_kw") > 0 || trafo.Optional("i0_percent") > 0))
        {
            trafo.Error($"splits its leakage impedance unevenly, which is not modelled.", "Set both leakage ratios to 0.5.");
        }
    }
}
