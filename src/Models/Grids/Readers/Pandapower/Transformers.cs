using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>
/// Transformers, from their nameplates and tap positions to branches. One with three windings is three with two, which meet at a
/// star point on the high voltage.
/// </summary>
internal sealed class Transformers(Net net, Options options, double baseMva)
{
    public static readonly string[] Windings = ["hv", "mv", "lv"];

    private readonly Characteristics characteristics = new(net);

    /// <summary>The stored position of the first tap changer.</summary>
    public static double Position(Element trafo) => trafo.Optional("tap_pos") ?? trafo.Optional("tap_neutral") ?? 0;

    /// <summary>What a three-winding transformer with its no-load losses at the star point draws there at 1 pu.</summary>
    public static Complex StarLosses(Element trafo, Bus star)
    {
        var plate = Magnetised(new Nameplate(trafo.Positive("sn_hv_mva"), 0, 0, 0), trafo);
        return Nameplate.Impedance(plate.NoLoadMva, plate.IronMw) * Math.Pow(star.BaseKv / trafo.Positive("vn_hv_kv"), 2);
    }

    /// <param name="trafo">A row of trafo or trafo3w.</param>
    /// <param name="winding">For the latter, the winding's place in <see cref="Windings"/>.</param>
    /// <param name="hv">The bus at the from end.</param>
    /// <param name="lv">The bus at the to end.</param>
    /// <param name="position">The position of its first tap changer.</param>
    public Branch Read(Element trafo, int winding, Bus hv, Bus lv, double position)
    {
        var plate = trafo.Table == "trafo" ? TwoWinding(trafo, position) : Leg(trafo, winding, position);
        if (Side(trafo, winding) is var (side, inverted))
        {
            var factor = characteristics.Row(trafo, position) is { } row
                ? Complex.FromPolarCoordinates(
                    row.Positive("voltage_ratio"), double.DegreesToRadians(row.Optional("angle_deg") ?? 0))
                : TapFactor(trafo, "tap", position);
            plate = plate.Tapped(side, inverted ? 1 / factor : factor);
        }

        return plate.Between(hv, lv, baseMva, options.TModel) with { RatingMva = plate.RatedMva * Branches.RatingFactor(trafo) };
    }

    /// <summary>The first tap changer, if it is on this winding, has a range and changes anything.</summary>
    public TapChanger? Changer(Element trafo, int winding, Bus hv, Bus lv, int branch)
    {
        var (position, neutral) = (Math.Round(Position(trafo)), trafo.Optional("tap_neutral"));
        var tabled = trafo.Flag("tap_dependency_table") == true;
        if (Side(trafo, winding) is not var (side, inverted) || !(tabled || (neutral is not null && Acts(trafo, "tap")))
            || trafo.Optional("tap_min") is not { } min || trafo.Optional("tap_max") is not { } max
            || !(Math.Abs(min) + Math.Abs(max) + Math.Abs(position) < 1e6))
        {
            return null;
        }

        int low = (int)position, high = low;
        while (low - 1 >= Math.Min(min, max) && high - low + 1 < TapChanger.MaxPositions && Reaches(low - 1))
        {
            low--;
        }

        while (high + 1 <= Math.Max(min, max) && high - low + 1 < TapChanger.MaxPositions && Reaches(high + 1))
        {
            high++;
        }

        var changer = new TapChanger(trafo.Name, branch)
        {
            StepPercent = (inverted ? -1 : 1) * trafo.Optional("tap_step_percent") ?? 0,
            MinPosition = low,
            MaxPosition = high,
            Position = (int)position,
            NeutralPosition = (int)Math.Round(neutral ?? 0),
            Side = side,
        };
        return low < high && Reaches((int)position)
            && changer.Tabulated(k => Read(trafo, winding, hv, lv, k)) is var full && full.Settings[0] != full.Settings[^1]
            ? full
            : null;

        bool Reaches(int k) => tabled ? characteristics.Covers(trafo, k) : Factor(trafo, "tap", k - neutral!.Value) is not null;
    }

    /// <summary>The end that the first tap changer acts on, and whether it divides that end's voltage.</summary>
    private static (TapSide Side, bool Inverted)? Side(Element trafo, int winding)
    {
        if (trafo.Table == "trafo")
        {
            return (trafo.Text("tap_side") == "hv" ? TapSide.From : TapSide.To, false);
        }

        var atStar = trafo.Flag("tap_at_star_point") == true;
        return trafo.Text("tap_side") == Windings[winding] ? (winding == 0 != atStar ? TapSide.From : TapSide.To, atStar) : null;
    }

    private static string Type(Element trafo, string changer) =>
        trafo.Has($"{changer}_changer_type") ? trafo.Text($"{changer}_changer_type")
        : trafo.Flag($"{changer}_phase_shifter") == true ? "Ideal" : "Ratio";

    private static bool Acts(Element trafo, string changer) => Type(trafo, changer) != ""
        && trafo.Text($"{changer}_side") is var side && (side is "hv" or "lv" || (side == "mv" && trafo.Table == "trafo3w"));

    /// <summary>What a tap changer multiplies its winding's voltage by.</summary>
    private static Complex TapFactor(Element trafo, string changer, double? position)
    {
        var steps = position - trafo.Optional($"{changer}_neutral") ?? 0;
        if (steps == 0)
        {
            return 1;
        }

        if (!Acts(trafo, changer))
        {
            trafo.Warn($"has a {changer}_pos, but no {changer}_changer_type or {changer}_side.",
                "As in pandapower, the tap has no effect.");
            return 1;
        }

        var factor = Factor(trafo, changer, steps);
        if (factor is null)
        {
            trafo.Error($"has a tap changer of type '{Type(trafo, changer)}' that FlexSim cannot evaluate.",
                "Use Ratio, Symmetrical, or Ideal with one kind of step.");
        }

        return factor ?? 1;
    }

    private static Complex? Factor(Element trafo, string changer, double steps)
    {
        var size = steps * (trafo.Optional($"{changer}_step_percent") ?? 0) / 100;
        var angleRad = double.DegreesToRadians(trafo.Optional($"{changer}_step_degree") ?? 0);
        return Type(trafo, changer) switch
        {
            "Ratio" or "Symmetrical" when size > -1 => 1 + Complex.FromPolarCoordinates(size, angleRad),
            "Ideal" when (size == 0 || angleRad == 0) && Math.Abs(size) <= 2 =>
                Complex.FromPolarCoordinates(1, steps * angleRad + 2 * Math.Asin(size / 2)),
            _ => null,
        };
    }

    private static Nameplate Magnetised(Nameplate plate, Element trafo) => plate with
    {
        IronMw = (trafo.Optional("pfe_kw") ?? 0) / 1000,
        NoLoadMva = (trafo.Optional("i0_percent") ?? 0) / 100 * plate.RatedMva,
    };

    private Nameplate TwoWinding(Element trafo, double position)
    {
        var uneven = (trafo.Optional("leakage_resistance_ratio_hv") ?? 0.5,
            trafo.Optional("leakage_reactance_ratio_hv") ?? 0.5) != (0.5, 0.5);
        if (options.TModel && uneven && (trafo.Optional("pfe_kw") > 0 || trafo.Optional("i0_percent") > 0))
        {
            trafo.Error($"splits its leakage impedance unevenly, which is not modelled.", "Set both leakage ratios to 0.5.");
        }

        var plate = new Nameplate(
            trafo.Positive("sn_mva"), trafo.Positive("vn_hv_kv"), trafo.Positive("vn_lv_kv"), ShortCircuit(trafo, "", position))
        {
            ShiftDeg = options.Angles ? trafo.Optional("shift_degree") ?? 0 : 0,
            Parallel = trafo.Positive("parallel", 1),
        };
        return Magnetised(plate, trafo).Tapped(
            trafo.Text("tap2_side") == "hv" ? TapSide.From : TapSide.To, TapFactor(trafo, "tap2", trafo.Optional("tap2_pos")));
    }

    /// <summary>
    /// vk_hv, vk_mv and vk_lv are measured from that winding to the next, each on the smaller of the two ratings.
    /// </summary>
    private Nameplate Leg(Element trafo, int winding, double position)
    {
        var name = Windings[winding];
        var perMva = (Pair(winding) + Pair(winding + 2) - Pair(winding + 1)) / 2;
        var plate = new Nameplate(
            Rated(winding), trafo.Positive("vn_hv_kv"), trafo.Positive($"vn_{name}_kv"), perMva * Rated(winding))
        {
            ShiftDeg = options.Angles ? trafo.Optional($"shift_{name}_degree") ?? 0 : 0,
        };
        return options.LossSide(trafo) == name ? Magnetised(plate, trafo) : plate;

        double Rated(int k) => trafo.Positive($"sn_{Windings[k % 3]}_mva");

        Complex Pair(int k) => ShortCircuit(trafo, $"_{Windings[k % 3]}", position) / Math.Min(Rated(k), Rated(k + 1));
    }

    private Complex ShortCircuit(Element trafo, string pair, double position)
    {
        double vk = characteristics.Value(trafo, $"vk{pair}_percent", position) / 100,
            vkr = characteristics.Value(trafo, $"vkr{pair}_percent", position) / 100;
        if (Math.Abs(vkr) > Math.Abs(vk))
        {
            trafo.Error(
                $"has vkr{pair}_percent above vk{pair}_percent.", "Correct them: the first is the real part of the second.");
        }

        return Nameplate.Impedance(vk, vkr);
    }
}
