using System.Numerics;

namespace FlexSim.Models.Grids;

/// <summary>
/// Tap changers at the head of a feeder, where nothing but their ideal transformers sees the PCC's voltage. With their ratio
/// multiplied by r, the feeder at a voltage v is exactly the feeder at rest at the <i>inner voltage</i> v / r.
/// </summary>
/// <param name="Group">The tap changers.</param>
/// <param name="Ratios">r for each of the group's shifts, from the least on.</param>
/// <param name="MinPu">The least voltage that the buses above the transformers allow.</param>
/// <param name="MaxPu">The largest.</param>
/// <param name="Upstream">The numbers of those buses.</param>
internal sealed record HeadTaps(TapGroup Group, double[] Ratios, double MinPu, double MaxPu, IReadOnlySet<int> Upstream)
{
    /// <summary>An impedance up to this is a closed switch, whose losses hide in a delivery's tolerance.</summary>
    private const double SwitchPu = 1e-6;

    private const double Rounding = 1e-10;

    /// <summary>Null unless the group does nothing but rescale the voltage.</summary>
    public static HeadTaps? Of(Feeder feeder, TapGroup group, IReadOnlySet<int> upstream)
    {
        TapChanger[] taps = [.. group.Changers.Select(k => feeder.Taps[k])];
        Branch[] tapped = [.. taps.Select(tap => feeder.Grid.Branches[tap.Branch])];
        Bus[] buses = [.. feeder.Grid.Buses.Where(bus => upstream.Contains(bus.Number))];
        Branch[] links = [.. feeder.Grid.Branches
            .Where(b => b.InService && upstream.Contains(b.FromBus) && upstream.Contains(b.ToBus))];

        // Branches above the transformers may be switches, or stubs that carry nothing.
        var areStubs = tapped.Select(branch => branch.FromBus).Concat(feeder.Units.Select(unit => unit.Bus))
            .Concat(buses.Where(bus => bus.Drawn.Constant != 0).Select(bus => bus.Number))
            .All(bus => bus == feeder.Pcc.Number || !upstream.Contains(bus));
        var isBare = tapped.All(branch => upstream.Contains(branch.FromBus) && !upstream.Contains(branch.ToBus))
            && buses.All(bus => bus.Drawn.ByVoltage == 0 && bus.Drawn.BySquare == 0)
            && links.All(link => link is { TapRatio: 1, ShiftDeg: 0, ChargingPu: 0, ConductancePu: 0 }
                && (areStubs || double.Hypot(link.ResistancePu, link.ReactancePu) <= SwitchPu));

        int[] shifts = [.. Enumerable.Range(group.Least, group.Most - group.Least + 1)];
        var ratios = Array.ConvertAll(shifts, shift => Setting(taps[0], shift).Ratio / Setting(taps[0], 0).Ratio);
        var (minPu, maxPu) = (buses.Max(bus => bus.MinVoltagePu), buses.Min(bus => bus.MaxVoltagePu));
        return isBare && minPu <= maxPu
            && taps.All(tap => shifts.Zip(ratios).All(at => Scales(Setting(tap, 0), Setting(tap, at.First), at.Second)))
            ? new HeadTaps(group, ratios, minPu, maxPu, upstream)
            : null;

        static TapSetting Setting(TapChanger tap, int shift) => tap.Settings[tap.Position + shift - tap.MinPosition];
    }

    /// <summary>A feeder whose PCC stands for the inner voltage, with the range that the ratios give that.</summary>
    public Feeder Stretch(Feeder held)
    {
        var (least, grid) = (Ratios.Min(), held.Grid);
        var (low, high) = (MinPu / Ratios.Max(), MaxPu / least);
        Bus[] buses = [.. grid.Buses.Select(bus =>
            bus.Type == BusType.Reference ? bus with { MinVoltagePu = low, MaxVoltagePu = high }
            : Upstream.Contains(bus.Number) ? bus with { MinVoltagePu = 0.9 * low, MaxVoltagePu = 1.1 * high }
            : bus)];
        return held with { Grid = grid with { Buses = buses, Branches = [.. grid.Branches.Select(Safe)] } };

        // Above the transformer the current is |S| / v, which the inner voltage does not tell. So its limit becomes one that
        // holds at every ratio: on current at the least ratio, or on power at the least voltage, whichever leaves more.
        Branch Safe(Branch branch)
        {
            if (!branch.LimitsCurrent || !Upstream.Contains(branch.FromBus))
            {
                return branch;
            }

            var leastPu = Math.Min(MinPu, grid.Buses.First(bus => bus.Number == branch.ToBus).MinVoltagePu);
            return branch with { RatingMva = branch.RatingMva * Math.Max(least, leastPu), LimitsCurrent = least >= leastPu };
        }
    }

    private static bool Scales(TapSetting rest, TapSetting moved, double ratio) =>
        Same(rest.Ratio * ratio, moved.Ratio) && Math.Abs(rest.ShiftDeg - moved.ShiftDeg) <= Rounding
        && Same(rest.SeriesPu, moved.SeriesPu) && Same(rest.ShuntPu, moved.ShuntPu);

    private static bool Same(Complex a, Complex b) => (a - b).Magnitude <= Rounding * a.Magnitude;
}
