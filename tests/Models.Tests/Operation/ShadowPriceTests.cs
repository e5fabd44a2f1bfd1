using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Tests.Operation;

/// <summary>Shadow prices against central differences of optima that IPOPT finds with the limit moved.</summary>
public class ShadowPriceTests
{
    private const double VoltagePu = 1.02;

    [Theory]
    [InlineData(1, 60, "Branch", false)]
    [InlineData(2, 60, "Branch", true)]
    [InlineData(3, 10, "Branch", false)]
    [InlineData(4, 60, "UpperVoltage", false)]
    [InlineData(5, 60, "UpperVoltage", false)]
    [InlineData(6, 10, "LowerVoltage", false)]
    [InlineData(7, 10, "LowerVoltage", false)]
    public void A_feeders_prices_are_the_slopes_of_its_profit(int seed, double perMwh, string kind, bool onCurrent)
    {
        var price = new NodalPrice(perMwh, 0.5);
        var feeder = Tightened(RandomGrids.Feeder(seed, buses: 30, units: 6), Enum.Parse<LimitKind>(kind), price, onCurrent);
        var dispatch = Dispatch.Solve(feeder, Optimum(feeder, price).Point, default);

        var limits = ShadowPrices.Of(feeder, dispatch, price, default);

        Assert.Contains(limits, limit => $"{limit.Kind}" == kind);
        Assert.NotNull(ShadowPrices.ByReducedSolver(feeder, dispatch.Outputs, VoltagePu, price));
        var byIpopt = ShadowPrices.ByIpopt(feeder, VoltagePu, price, default)!;
        Assert.Equal(byIpopt.Select(limit => (limit.Kind, limit.Position)), limits.Select(limit => (limit.Kind, limit.Position)));
        Assert.All(limits.Concat(byIpopt), limit => AssertSlope(feeder.Grid, limit, grid =>
        {
            var optimum = Optimum(feeder with { Grid = grid }, price);
            return optimum.Value - price.PerMwh * optimum.Point.P - price.PerMvarh * optimum.Point.Q;
        }));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void A_transmission_grids_prices_are_the_slopes_of_its_cost(int seed, bool onCurrent)
    {
        var grid = RandomGrids.Transmission(seed, buses: 12);
        var state = Solve(grid).State;
        var busiest = Enumerable.Range(0, grid.Branches.Count).MaxBy(state.FlowMva);
        grid =
            With(grid, busiest, branch => branch with { RatingMva = 0.85 * state.FlowMva(busiest), LimitsCurrent = onCurrent });

        var limits = Solve(grid).Limits;

        Assert.Contains(limits, limit => (limit.Kind, limit.Position) == (LimitKind.Branch, busiest));
        Assert.All(limits, limit => AssertSlope(grid, limit, moved => Solve(moved).CostPerHour));

        // None is left out.
        var slope = (Raised(-1e-5) - Raised(1e-5)) / 2e-5;
        var sum = limits.Where(limit => limit.Kind == LimitKind.UpperVoltage).Sum(limit => limit.ShadowPrice);
        Assert.Equal(slope, sum, 0.01 * Math.Abs(slope) + 0.1);

        double Raised(double by) =>
            Solve(grid
                with
            { Buses = [.. grid.Buses.Select(bus => bus with { MaxVoltagePu = bus.MaxVoltagePu + by })] }).CostPerHour;

        static GridDispatch Solve(Grid grid) => OptimalPowerFlow.Solve(grid, default).Dispatch!;
    }

    [Fact]
    public void A_failed_solve_names_the_limits_that_cannot_be_held_together()
    {
        // 300 MW of load, of which the generator beside it gives 200 and the line 50.
        var grid = TwoBuses.Grid(line => line with { RatingMva = 50 }, loadMw: 300);

        var failure = OptimalPowerFlow.Solve(grid, default).Failure!;

        Assert.Contains("branch rating at branch 1 (1-2)", failure.Detail);
        Assert.Contains("upper active power limit at generator far", failure.Detail);
        Assert.DoesNotContain("active power limit at generator near", failure.Detail);
    }

    private static RegionSample Optimum(Feeder feeder, NodalPrice price) => new IpoptRegionSolver(feeder, default).Priced(
        new PccPoint(price.PerMwh, price.PerMvarh, 0), new(0, 0, VoltagePu), new(0, 0, double.PositiveInfinity))!;

    /// <summary>Moves one kind of limit a little inside what the free optimum needs.</summary>
    private static Feeder Tightened(Feeder feeder, LimitKind kind, NodalPrice price, bool onCurrent)
    {
        var (grid, state) = (feeder.Grid, Dispatch.Solve(feeder, Optimum(feeder, price).Point, default).State!);
        var busiest = Enumerable.Range(0, grid.Branches.Count).MaxBy(state.FlowMva);
        var inner = state.VoltagePu.Skip(1).ToList();
        Bus Narrowed(Bus bus) => bus.Type == BusType.Reference ? bus
            : kind == LimitKind.UpperVoltage ? bus with { MaxVoltagePu = inner.Max() - 0.6 * (inner.Max() - VoltagePu) }
            : bus with { MinVoltagePu = inner.Min() + 0.6 * (VoltagePu - inner.Min()) };
        return feeder with
        {
            Grid = kind == LimitKind.Branch
                ? With(grid, busiest, line => line with { RatingMva = 0.7 * state.FlowMva(busiest), LimitsCurrent = onCurrent })
                : grid with { Buses = [.. grid.Buses.Select(Narrowed)] },
        };
    }

    private static void AssertSlope(Grid grid, BindingLimit limit, Func<Grid, double> cost)
    {
        var step = limit.Kind == LimitKind.Branch ? 1e-3 : 1e-5;
        var slope = (cost(Widened(-step)) - cost(Widened(step))) / (2 * step);

        Assert.Equal(slope, limit.ShadowPrice, 0.01 * slope);

        Grid Widened(double by) => limit.Kind == LimitKind.Branch
            ? With(grid, limit.Position, branch => branch with { RatingMva = branch.RatingMva + by })
            : grid with { Buses = [.. grid.Buses.Select((bus, k) => k == limit.Position ? Wider(bus, by) : bus)] };

        Bus Wider(Bus bus, double by) => limit.Kind == LimitKind.UpperVoltage
            ? bus with { MaxVoltagePu = bus.MaxVoltagePu + by }
            : bus with { MinVoltagePu = bus.MinVoltagePu - by };
    }

    private static Grid With(Grid grid, int position, Func<Branch, Branch> change) =>
        grid with { Branches = [.. grid.Branches.Select((branch, k) => k == position ? change(branch) : branch)] };
}
