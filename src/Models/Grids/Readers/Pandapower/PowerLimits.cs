namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>The columns min_p_mw to max_q_mvar. The sign is 1 where power counts as fed in, and −1 otherwise.</summary>
internal sealed class PowerLimits(Options options, bool asFeeder)
{
    public static readonly (double Min, double Max) None = (double.NegativeInfinity, double.PositiveInfinity);

    private readonly List<Element> lacking = [];

    /// <summary>Limits on what is fed in. A missing one falls back to the given range, as far as the other allows.</summary>
    public static (double Min, double Max) Of(Element element, string quantity, int sign, (double Min, double Max) fallback)
    {
        double? min = sign * element.Optional(Column(quantity, -sign)), max = sign * element.Optional(Column(quantity, sign));
        if (min > max && element.InService)
        {
            element.Error($"has min_{quantity} above max_{quantity}.", "Correct the limits.");
        }

        return (min ?? Math.Min(fallback.Min, max ?? fallback.Min), max ?? Math.Max(fallback.Max, min ?? fallback.Max));
    }

    /// <summary>
    /// Whether the row settles a limit. An empty cell means no limit, which a feeder's unit cannot have; and without the column
    /// pandapower solves no OPF.
    /// </summary>
    public bool Settles(Element element, string column) => asFeeder ? element.Optional(column) is not null : element.Has(column);

    /// <summary>A controllable element's range, with a stand-in for a limit that its row does not settle.</summary>
    public (double Min, double Max) Flexible(Element element, string quantity, int sign, (double Min, double Max) standIn)
    {
        bool lower = Settles(element, Column(quantity, -sign)), upper = Settles(element, Column(quantity, sign));
        if (element.InService && !(lower && upper) && lacking.LastOrDefault() != element)
        {
            lacking.Add(element);
        }

        return Of(element, quantity, sign, (lower ? None.Min : standIn.Min, upper ? None.Max : standIn.Max));
    }

    /// <summary>What the element feeds in. If the stored options say so, it is cut to its limits before it is scaled.</summary>
    public Power Scheduled(Element element, int sign)
    {
        if (element.Table == "ext_grid")
        {
            return default;
        }

        var scale = sign * (element.Optional("scaling") ?? 1);
        return new Power(
            scale * Cut(element.Number("p_mw"), "p_mw", options.ActiveLimits && sign > 0),
            scale * Cut(element.Optional("q_mvar") ?? 0, "q_mvar", options.SgenReactiveLimits && element.Table == "sgen"));

        double Cut(double value, string quantity, bool enforced) => !enforced ? value : Math.Min(
            Math.Max(value, element.Optional($"min_{quantity}") ?? None.Min), element.Optional($"max_{quantity}") ?? None.Max);
    }

    public void WarnOfStandIns()
    {
        if (lacking is [var first, .. var others])
        {
            first.Warn(
                $"is controllable but lacks limits{(others.Count > 0 ? $", as do {others.Count} more" : "")}.",
                "In their place, p may go from 0 to p_mw and q stays at q_mvar.");
        }
    }

    private static string Column(string quantity, int side) => $"{(side > 0 ? "max" : "min")}_{quantity}";
}
