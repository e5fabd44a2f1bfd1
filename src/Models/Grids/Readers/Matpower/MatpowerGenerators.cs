namespace FlexSim.Models.Grids.Readers.Matpower;

/// <summary>The rows of <c>mpc.gen</c>.</summary>
internal static class MatpowerGenerators
{
    public static Generator Read(Row row, Dictionary<int, Bus> buses)
    {
        var number = row.BusNumber(1, "bus");
        if (!buses.TryGetValue(number, out var bus))
        {
            row.Error($"is at unknown bus {number}.", $"Add bus {number} or correct the generator.");
        }

        var inService = row.Finite(8, "status") > 0;
        var holdsVoltage = inService && bus?.Type is BusType.Generator or BusType.Reference;
        var (minP, maxP) = row.Range(10, "Pmin", 9, "Pmax", inService);
        var (minQ, maxQ) = row.Range(5, "Qmin", 4, "Qmax", inService);
        var generator = new Generator($"gen{row.Index + 1}", number)
        {
            PMw = row.Finite(2, "Pg"),
            QMvar = row.Finite(3, "Qg"),
            VoltagePu = row.Checked(
                6, "Vg", value => double.IsFinite(value) && (value > 0 || !holdsVoltage), "a positive voltage in per unit"),
            MinPMw = minP,
            MaxPMw = maxP,
            MinQMvar = minQ,
            MaxQMvar = maxQ,
            InService = inService,
        };
        return inService
            ? generator with { Edges = [.. CapabilityCurve(row, generator), .. ConstantPowerFactor(row, generator)] }
            : generator;
    }

    /// <summary>The lines through (Pc1, Qc1max) and (Pc2, Qc2max), and through the two minima, where they cut the box.</summary>
    private static IEnumerable<HalfPlane> CapabilityCurve(Row row, Generator generator)
    {
        double p1 = row.Finite(11, "Pc1"), p2 = row.Finite(12, "Pc2");
        if (p1 == p2 || row.Table.Columns < 16)
        {
            if (p1 != 0 || p2 != 0)
            {
                row.Warn($"has a capability curve without two different points.", "Only its Pmin, Pmax, Qmin and Qmax apply.");
            }

            yield break;
        }

        double min1 = row.Finite(13, "Qc1min"), max1 = row.Finite(14, "Qc1max"), min2 = row.Finite(15, "Qc2min"),
            max2 = row.Finite(16, "Qc2max");
        if (min1 > max1 && min2 > max2)
        {
            row.Error($"has a capability curve whose minima lie above its maxima.", "Correct Qc1min to Qc2max.");
        }

        foreach (var (side, q1, q2, bound) in new[] { (1, max1, max2, generator.MaxQMvar), (-1, min1, min2, generator.MinQMvar) })
        {
            var slope = (q2 - q1) / (p2 - p1);
            if (new[] { generator.MinPMw, generator.MaxPMw }.Any(
                p => side * (q1 + (slope == 0 ? 0 : slope * (p - p1))) < side * bound - 1e-9))
            {
                yield return Below(side, slope, q1 - slope * p1);
            }
        }
    }

    /// <summary>
    /// A dispatchable load (Pmin &lt; 0 = Pmax) keeps the power factor that Pmin and its one non-zero Q limit give.
    /// </summary>
    private static IEnumerable<HalfPlane> ConstantPowerFactor(Row row, Generator generator)
    {
        if (generator is not { MinPMw: < 0, MaxPMw: 0 } || generator is { MinQMvar: 0, MaxQMvar: 0 })
        {
            return [];
        }

        var slope = (generator.MinQMvar + generator.MaxQMvar) / generator.MinPMw;
        if (generator is { MinQMvar: not 0, MaxQMvar: not 0 } || !double.IsFinite(slope))
        {
            row.Warn($"is a dispatchable load whose limits give no power factor.",
                "Its reactive power is free; set Qmin or Qmax to 0 to tie it.");
            return [];
        }

        return [Below(1, slope, 0), Below(-1, slope, 0)];
    }

    /// <summary>side·q ≤ side·(intercept + slope·p), with a unit normal.</summary>
    private static HalfPlane Below(int side, double slope, double intercept)
    {
        var scale = side / double.Hypot(1, slope);
        return new HalfPlane(-slope * scale, scale, intercept * scale);
    }
}
