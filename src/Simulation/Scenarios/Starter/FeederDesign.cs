using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Simulation.Scenarios.Starter;

internal sealed record UnitDesign(string Name, int Bus, Shape Shape, double RatingMw, double Quadratic, double Linear);

/// <summary>
/// A 20 kV grid behind a 110/20 kV transformer. It is sized as a planner would: it carries its peak load with no unit running,
/// and its engines at full output on any load. Everything else can be turned down, so every period is feasible. It takes
/// only most of its solar and wind plants' output, so on a bright or windy day its limits bind.
/// </summary>
/// <param name="Grid">The grid, with its tie lines as they are operated.</param>
/// <param name="Ties">How many of the last branches are tie lines.</param>
/// <param name="Units">Its units.</param>
internal sealed record FeederDesign(Grid Grid, int Ties, IReadOnlyList<UnitDesign> Units)
{
    private const double BaseMva = 10;
    private const double BaseOhm = 20 * 20 / BaseMva;
    private const int Busbar = 2;

    /// <summary>The share of its solar and wind plants' rating that a grid is built to take.</summary>
    private const double HostedShare = 0.6;

    private static readonly double[] CableRatingsMva = [2.5, 4, 6, 8, 11, 14, 18, 24, 32, 48];

    private static readonly Shape[] Shapes = [Shape.Pv, Shape.Wind, Shape.Machine, Shape.Inverter, Shape.FourQuadrant];

    public bool Meshed => Grid.Branches[^1].InService;

    public double PeakLoadMw => Grid.Buses.Sum(bus => bus.LoadMw);

    public static FeederDesign Draw(Dice dice, int buses, bool meshed)
    {
        var peakMw = buses * dice.Between(0.07, 0.1) + 2;
        var (lines, ends) = Lines(dice, buses);
        var ties = ends.Zip(ends.Skip(1), (from, to) => Line(from, to, dice.Between(1.5, 3), trunk: true))
            .Select(tie => tie with { InService = meshed }).ToArray();

        // A short-circuit voltage of 11 % on the transformer's own rating.
        var transformerMva = 5 * Math.Ceiling(peakMw * 1.9 / 5);
        var transformer = new Branch(1, Busbar)
        {
            ResistancePu = 0.004 * BaseMva / transformerMva,
            ReactancePu = 0.11 * BaseMva / transformerMva,
            RatingMva = transformerMva,
        };
        var upstream = new Generator("upstream", 1) { MinPMw = -999, MaxPMw = 999, MinQMvar = -999, MaxQMvar = 999 };
        var grid = new Grid(BaseMva, Buses(dice, buses, peakMw), [transformer, .. lines, .. ties], [upstream]);
        return new FeederDesign(grid, ties.Length, DrawUnits(dice, buses, peakMw, ends)).Sized(dropPu: dice.Between(0.04, 0.055));
    }

    private static Bus[] Buses(Dice dice, int count, double peakMw)
    {
        double[] weights =
            [.. Enumerable.Range(1, count).Select(bus => bus <= Busbar || dice.Chance(0.12) ? 0 : dice.Between(0.3, 1.7))];
        var mwPerWeight = peakMw / weights.Sum();
        return [.. weights.Select((weight, k) => new Bus(k + 1, k == 0 ? BusType.Reference : BusType.Load)
        {
            LoadMw = Math.Round(weight * mwPerWeight, 3),
            LoadMvar = Math.Round(weight * mwPerWeight * dice.Between(0.2, 0.38), 3),
            BaseKv = k == 0 ? 110 : 20,
            MinVoltagePu = 0.92,
            MaxVoltagePu = 1.07,
        })];
    }

    /// <summary>
    /// Two to five trunks leave the busbar, each with short spurs. Returns the lines and the far end of each trunk.
    /// </summary>
    private static (List<Branch> Lines, List<int> Ends) Lines(Dice dice, int buses)
    {
        var trunks = 2 + buses / 45;
        List<Branch> lines = [];
        List<int> ends = [];
        for (var (trunk, bus) = (1, Busbar + 1); trunk <= trunks; trunk++)
        {
            var (tip, onSpur) = (Busbar, false);
            for (; bus <= Busbar + (buses - Busbar) * trunk / trunks; bus++)
            {
                var from = onSpur && dice.Chance(0.5) ? bus - 1 : tip;
                onSpur = from != tip || tip != Busbar && dice.Chance(0.3);
                lines.Add(Line(from, bus, dice.Between(0.3, 1.3), trunk: !onSpur));
                tip = onSpur ? tip : bus;
            }

            ends.Add(tip);
        }

        return (lines, ends);
    }

    /// <summary>Trunks have about 0.25 + j0.2 Ω/km, spurs 0.5 + j0.3.</summary>
    private static Branch Line(int from, int to, double km, bool trunk) => new(from, to)
    {
        ResistancePu = (trunk ? 0.25 : 0.5) * km / BaseOhm,
        ReactancePu = (trunk ? 0.2 : 0.3) * km / BaseOhm,
    };

    /// <summary>
    /// One unit of each shape and up to five more. The first solar and wind plants are large and stand at a far end.
    /// </summary>
    private static List<UnitDesign> DrawUnits(Dice dice, int buses, double peakMw, List<int> ends)
    {
        List<UnitDesign> units = [];
        var count = dice.Whole(5, 10);
        while (units.Count < count)
        {
            var shape = units.Count < Shapes.Length ? Shapes[units.Count] : dice.Pick(Shapes);
            var bus = units.Count < 2 ? ends[units.Count] : dice.Whole(Busbar + 1, buses);
            var ratingMw = Math.Round(peakMw * (units.Count < 2 ? dice.Between(0.35, 0.55) : dice.Between(0.08, 0.18)) + 0.1, 1);
            var (kind, quadratic, linear) = shape switch
            {
                Shape.Pv => ("solar", 0, 0),
                Shape.Inverter => ("roofs", 0, 0),
                Shape.Wind => ("wind", 0, dice.Between(1, 4)),
                Shape.Machine => ("engine", dice.Between(2, 6) / ratingMw, dice.Between(28, 46)),
                _ => ("battery", dice.Between(3, 6) / ratingMw, dice.Between(44, 50)),
            };
            var number = units.Count(unit => unit.Shape == shape) + 1;
            units.Add(new UnitDesign($"{kind}{number}", bus, shape, ratingMw, Math.Round(quadratic, 2), Math.Round(linear, 1)));
        }

        return units;
    }

    /// <summary>Stretches the lines until the design cases move the voltage by about this much, then picks the cables.</summary>
    private FeederDesign Sized(double dropPu)
    {
        var design = this;
        var cases = design.DesignCases();
        for (var round = 0; round < 3; round++)
        {
            var atBusbar = 1 - cases[0].VoltagePu[Busbar - 1];
            var risePu = cases.Max(state => state.VoltagePu.Max()) - 1;
            var stretch = Math.Min(
                (dropPu - atBusbar) / (1 - cases[0].VoltagePu.Min() - atBusbar), dropPu / Math.Max(1e-3, risePu));
            design = design.WithLines((line, _) => line with
            {
                ResistancePu = line.ResistancePu * stretch,
                ReactancePu = line.ReactancePu * stretch,
            });
            cases = design.DesignCases();
        }

        // In a ring an engine can add to a line's flow at any load, and most while the other engines idle.
        var engines = Units.Where(unit => unit.Shape == Shape.Machine).ToList();
        var running = engines.Count == 1 ? [engines] : engines.Select(engine => new List<UnitDesign> { engine }).Append(engines);
        cases = [.. cases,
            .. running.SelectMany(some => new[] { design.Flow(1, 1, some), design.Flow(Days.LightestLoad, 1, some) })];
        return design.WithLines((line, k) => line with
        {
            RatingMva = CableRatingsMva.First(rating => rating >= 1.25 * cases.Max(state => state.FlowMva(k))),
        });
    }

    private FeederDesign WithLines(Func<Branch, int, Branch> change) =>
        this with { Grid = Grid with { Branches = [.. Grid.Branches.Select((b, k) => k == 0 ? b : change(b, k))] } };

    /// <summary>
    /// The power flows at peak load without units, then at the lightest load with the engines, and with sun and wind.
    /// </summary>
    private GridState[] DesignCases() =>
    [
        Flow(1, 0, []),
        Flow(Days.LightestLoad, 1, Units.Where(unit => unit.Shape is Shape.Machine)),
        Flow(Days.LightestLoad, HostedShare, Units.Where(unit => unit.Shape is Shape.Pv or Shape.Wind or Shape.Inverter)),
    ];

    private GridState Flow(double load, double share, IEnumerable<UnitDesign> running)
    {
        var buses = Grid.Buses.Select(bus => bus with
        {
            LoadMw = bus.LoadMw * load,
            LoadMvar = bus.LoadMvar * load,
            FixedInjectionMw = share * running.Where(unit => unit.Bus == bus.Number).Sum(unit => unit.RatingMw),
        });
        return NewtonPowerFlow.Solve(Grid with { Buses = [.. buses] }).State;
    }
}
