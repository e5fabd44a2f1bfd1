using System.Text.Json;
using System.Text.Json.Serialization;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using Google.Protobuf;

namespace FlexSim.Actors.Tests.Protocol;

public sealed class MappingTests
{
    private static readonly JsonSerializerOptions Everything =
        new() { IncludeFields = true, NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    [Fact]
    public void A_DSOs_plan_comes_back_whole()
    {
        var (sun, price) = (new Series([0, 0.5, 1]), new Series([30, -4, 55]));
        var feeder = RandomGrids.Feeder(1, 12, 6);
        var network = new GridPlan(feeder.Grid)
        {
            Load = new Series([1, 0.9, 0.8]),
            BusLoads = new Dictionary<int, Series> { [3] = sun, [5] = price },
            Outages = [new BranchOutage(2, new PeriodRange(1, 2))],
        };
        var units = feeder.Units.Select((unit, n) => n % 2 == 0 ? new UnitPlan(unit) : new UnitPlan(unit)
        {
            Availability = sun,
            Cost = new CostPlan(Series.Constant(2), price, Series.Constant(0)),
            Connected = sun,
            Storage = new Storage(4, 1, 0.9) { DrainMw = sun, MinMwh = sun, FinalMwh = 0, ValuePerMwh = price, LastPeriod = 2 },
            RampMwPerHour = 0,
            Outages = [new PeriodRange(0, 0)],
        });
        var settings = new OfferSettings
        {
            Method = OfferMethod.Paper,
            Solver = SolverKind.Ipopt,
            Bbps = 0,
            Fds = 7,
            CostSamples = 9,
            Degree = 6,
            CostModel = CostModelKind.Planes,
        };
        var plan = new DsoPlan(network, [.. units], settings) { Silences = [new PeriodRange(2, 2)] };

        var stored = DsoPlanData.Parser.ParseFrom(plan.ToData().ToByteArray());

        AssertSame(plan, stored.ToModel());
        Assert.Equal(5, stored.Series.Count);
    }

    [Fact]
    public void The_TSOs_plan_comes_back_whole()
    {
        var generator = new GeneratorPlan(1)
        {
            Availability = new Series([1, 0.2]),
            Cost = new(Series.One, Series.One, Series.One),
            RampMwPerHour = 0,
            Outages = [new(1, 1)],
        };
        var plan = new TsoPlan(new GridPlan(RandomGrids.Transmission(2, 14)), [generator]);

        AssertSame(plan, TsoPlanData.Parser.ParseFrom(plan.ToData().ToByteArray()).ToModel());
    }

    /// <summary>It fails when a property is added to a model and not to its mapping.</summary>
    [Fact]
    public void Every_number_and_flag_of_a_grid_is_stored()
    {
        var grid = new Grid(
            50, [Scrambled(new Bus(1, BusType.Generator))], [Scrambled(new Branch(1, 2))], [Scrambled(new Generator("g", 1))]);

        AssertSame(grid, GridData.Parser.ParseFrom(grid.ToData().ToByteArray()).ToModel());
    }

    [Theory]
    [InlineData(true, 4000)]
    [InlineData(false, 8000)]
    public void A_large_offer_comes_back_whole_and_in_single_precision_stays_under_4_kB(bool rounded, int limitBytes)
    {
        var random = new Random(1);
        double Number() => rounded ? (float)random.NextDouble() : random.NextDouble();
        Polynomial Full(int degree) => new(
        [
            .. from i in Enumerable.Range(0, degree + 1)
               from j in Enumerable.Range(0, degree + 1 - i)
               from k in Enumerable.Range(0, degree + 1 - i - j)
               select new Term(i, j, k, Number()),
        ]);
        Plane[] Planes(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => new Plane(Number(), new(Number(), Number(), Number())))];
        var offer = new Offer(new(-1.1, -2.2, 0.95), new(3.3, 4.4, 1.05), new(0.1, 0.2, 1), new(2.2, 3.3, 0.05))
        {
            Region = Full(8),
            Cuts = Planes(30),
            Equalities = [Full(2)],
            CostTerms = Full(4),
            CostPlanes = Planes(60),
        };

        var bytes = new Exchange { Period = 35_000, Dso = "a distribution operator", Offer = offer.ToData() }.ToByteArray();

        AssertSame(offer, Exchange.Parser.ParseFrom(bytes).Offer.ToModel());
        Assert.InRange(bytes.Length, 1, limitBytes);
    }

    [Fact]
    public void Changes_rebuild_each_periods_grid_and_no_change_costs_next_to_nothing()
    {
        var random = new Random(7);
        var feeder = RandomGrids.Feeder(4, 20, 5);
        var last = feeder with { Grid = feeder.Grid with { Generators = RandomGrids.Transmission(1, 12).Generators } };
        var known = Disclosures.Apply(Disclosures.Of(0, "north", last, null), null);
        for (var period = 1; period < 60; period++)
        {
            T[] Vary<T>(IEnumerable<T> parts, params Func<T, T>[] changes) =>
                [.. parts.Select(part => changes.Aggregate(part, (now, change) => random.Next(5) == 0 ? change(now) : now))];
            var cost = CostCurve.Quadratic(1, random.Next(50), 0);
            var grid = last.Grid with
            {
                Buses = Vary(
                    last.Grid.Buses,
                    bus => bus with { LoadMw = random.Next(3) },
                    bus => bus with { Type = (BusType)random.Next(1, 5) }),
                Branches = Vary(last.Grid.Branches, branch => branch with { InService = !branch.InService }),
                Generators = Vary(
                    last.Grid.Generators,
                    g => g with { MaxPMw = random.Next(3) },
                    g => g with { ActiveCost = cost },
                    g => g with { InService = !g.InService }),
            };
            var units = Vary(
                last.Units,
                u => u with { Capability = Capability.Box(0, random.Next(3), -1, 1) },
                u => u with { ActiveCost = cost },
                u => u with { ReactiveCost = cost });
            var now = new Feeder(grid, units);

            known = Disclosures.Apply(
                Disclosure.Parser.ParseFrom(Disclosures.Of(period, "north", now, last).ToByteArray()), known);

            AssertSame((now.Grid, now.Units), (known.Grid, known.Units));
            last = now;
        }

        Assert.Equal(2 + 7, Disclosures.Of(1, "north", last, last).CalculateSize());
    }

    private static T Scrambled<T>(T part)
        where T : notnull
    {
        foreach (var (n, property) in typeof(T).GetProperties().Where(property => property.CanWrite).Index())
        {
            property.SetValue(
                part, property.GetValue(part) switch { double => n + 0.25, bool flag => !flag, var other => other });
        }

        return part;
    }

    private static void AssertSame<T>(T expected, T actual) =>
        Assert.Equal(JsonSerializer.Serialize(expected, Everything), JsonSerializer.Serialize(actual, Everything));
}
