using FlexSim.Models.Grids;

namespace FlexSim.Simulation.Scenarios.Starter;

/// <summary>
/// A 110 kV lattice of districts. A district is a row of three buses whose middle one has a power station large enough for all
/// three, so the grid is feasible at any size. Stations differ in cost, which loads the lines between districts up to their
/// limits.
/// </summary>
/// <param name="Grid">The grid.</param>
/// <param name="PccBuses">The bus of each DSO.</param>
internal sealed record TransmissionDesign(Grid Grid, IReadOnlyList<int> PccBuses)
{
    private const double BaseMva = 100;
    private const double BaseOhm = 110 * 110 / BaseMva;
    private const int DsosPerDistrict = 5;

    public static TransmissionDesign Draw(Dice dice, IReadOnlyList<FeederDesign> feeders)
    {
        var districts = Math.Max(2, (feeders.Count + DsosPerDistrict - 1) / DsosPerDistrict);
        int[] pccs = [.. feeders.Select((_, k) => 3 * (k % districts) + 1 + 2 * (k / districts) % 3)];
        var belowMw = feeders.Index().ToLookup(dso => pccs[dso.Index], dso => dso.Item.PeakLoadMw);

        // A bus's own load outweighs what its feeders can export, so the grid also copes without coordination.
        Bus[] buses = [.. Enumerable.Range(1, 3 * districts).Select(number =>
        {
            var loadMw = Math.Round(dice.Between(6, 12) + 1.2 * belowMw[number].Sum(), 1);
            return new Bus(number, number == 2 ? BusType.Reference : number % 3 == 2 ? BusType.Generator : BusType.Load)
            {
                LoadMw = loadMw,
                LoadMvar = Math.Round(loadMw * dice.Between(0.15, 0.3), 1),
                BaseKv = 110,
                MinVoltagePu = 0.95,
                MaxVoltagePu = 1.05,
            };
        })];
        var stations = buses.Chunk(3)
            .Select((row, k) => Station(dice, k, row.Sum(bus => bus.LoadMw + belowMw[bus.Number].Sum())));
        return new TransmissionDesign(new Grid(BaseMva, buses, [.. Lines(dice, districts)], [.. stations]), pccs);
    }

    /// <summary>Marginal costs run from about 25 a MWh at no load to about 65 at the district's peak.</summary>
    private static Generator Station(Dice dice, int district, double peakMw) => new($"gen{district + 1}", 3 * district + 2)
    {
        PMw = Math.Round(peakMw / 2),
        VoltagePu = 1.03,
        MaxPMw = Math.Ceiling(1.5 * peakMw),
        MinQMvar = -Math.Ceiling(0.5 * peakMw),
        MaxQMvar = Math.Ceiling(0.8 * peakMw),
        ActiveCost = CostCurve.Quadratic(Math.Round(dice.Between(17, 27) / peakMw, 4), Math.Round(dice.Between(18, 36), 1), 0),
    };

    private static IEnumerable<Branch> Lines(Dice dice, int districts)
    {
        var columns = Math.Max(1, (int)Math.Sqrt(districts / 2.0));
        for (var district = 0; district < districts; district++)
        {
            var first = 3 * district + 1;
            yield return Line(first, first + 1, dice.Between(10, 20), 140);
            yield return Line(first + 1, first + 2, dice.Between(10, 20), 140);
            if ((district + 1) % columns != 0 && district + 1 < districts)
            {
                yield return Line(first + 2, first + 3, dice.Between(20, 40), 40);
            }

            if (district + columns < districts)
            {
                yield return Line(first, first + 3 * columns, dice.Between(20, 40), 40);
                yield return Line(first + 2, first + 2 + 3 * columns, dice.Between(20, 40), 40);
            }
        }
    }

    /// <summary>An overhead line of 0.12 + j0.39 Ω/km and 3 µS/km.</summary>
    private static Branch Line(int from, int to, double km, double ratingMva) => new(from, to)
    {
        ResistancePu = 0.12 * km / BaseOhm,
        ReactancePu = 0.39 * km / BaseOhm,
        ChargingPu = 3e-6 * km * BaseOhm,
        RatingMva = ratingMva,
    };
}
