using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Tests.Operation;

/// <summary>The grid pays 20 per MWh at either bus, which is 200 per unit of z_p.</summary>
public class ClearingTests
{
    private static readonly Offer Box = new(new(-10, -5, 0.95), new(10, 5, 1.05), new(0, 0, 1), new(10, 5, 0.05));
    private static readonly Polynomial Ball = new([new(0, 0, 0, -0.64), new(2, 0, 0, 1), new(0, 2, 0, 1), new(0, 0, 2, 1)]);

    public static TheoryData<string, double> Forms => new()
    {
        { "box", 10 }, { "region", 8 }, { "cut", 4 }, { "cost terms", 2.5 }, { "cost planes", 3 }, { "curve", 7 },
        { "point", -2 }, { "off centre", -4 },
    };

    [Theory, MemberData(nameof(Forms))]
    public void Each_form_of_offer_clears_at_its_closed_form(string form, double expectedMw)
    {
        var offer = form switch
        {
            "region" => Box with { Region = Ball },
            "cut" => Box with { Region = Ball, Cuts = [new Plane(-0.4, new(1, 0, 0))] },
            "cost terms" => Box with { CostTerms = new([new(0, 0, 0, 7), new(1, 0, 0, 100), new(2, 0, 0, 200)]) },
            "cost planes" => Box with { CostPlanes = [new Plane(0, new(100, 0, 0)), new Plane(-150, new(600, 0, 0))] },
            "curve" =>
                Box with { Equalities = [new([new(1, 0, 0, -1), new(0, 0, 1, 0.5), new(0, 0, 2, 0.2)]), new([new(0, 1, 0, 1)])] },
            "point" => new Offer(new(-2, 1, 1.01), new(-2, 1, 1.01), new(-2, 1, 1.01), new(1, 1, 1)),
            "off centre" => Box with { Region = new([new(0, 0, 0, 0.32), new(1, 0, 0, 1.2), new(2, 0, 0, 1), new(0, 2, 0, 1)]) },
            _ => Box,
        };

        var result = Clearing.Solve(TwoBuses.Grid(), [new("a", 2, offer)], default);

        Assert.Null(result.Failure);
        Assert.Equal(expectedMw, result.Setpoints[0].Point.P, 1e-5);
        Assert.Equal(20, result.Setpoints[0].Price.PerMwh, 1e-4);
        Assert.Equal(20 * (100 - expectedMw), result.Transmission!.CostPerHour, 1e-3);
        Assert.True(offer.Contains(result.Setpoints[0].Point, 1e-7));
    }

    [Fact]
    public void Offers_with_the_same_fixed_voltage_share_a_bus()
    {
        var level = new Offer(new(-10, -5, 1.05), new(10, 5, 1.05), new(0, 0, 1.05), new(10, 5, 1)) { Region = Ball };

        var result = Clearing.Solve(
            TwoBuses.Grid(), [new("a", 2, level), new("b", 2, level), new("c", 2, Box)], default);

        Assert.Equal([8, 8, 10], result.Setpoints.Select(setpoint => Math.Round(setpoint.Point.P, 4)));
        Assert.Equal([1.05, 1.05, 1.05], result.Setpoints.Select(setpoint => Math.Round(setpoint.Point.V, 8)));
        Assert.Equal(74, result.Transmission!.Outputs[0].PMw, 1e-4);
    }

    [Fact]
    public void A_voltage_range_that_the_bus_does_not_allow_is_blamed_on_its_dso()
    {
        var high = Box with { Min = Box.Min with { V = 1.15 }, Max = Box.Max with { V = 1.2 } };

        var failure = Clearing.Solve(TwoBuses.Grid(), [new("fine", 1, Box), new("high", 2, high)], default).Failure!;

        Assert.Equal("high", failure.Dso);
        Assert.Contains("voltage", failure.Cause);
    }

    [Fact]
    public void An_import_that_the_grid_cannot_supply_is_blamed_on_its_dso()
    {
        var hungry = new Offer(new(-420, -5, 0.95), new(-400, 5, 1.05), new(-410, 0, 1), new(10, 5, 0.05));

        var result = Clearing.Solve(TwoBuses.Grid(), [new("fine", 1, Box), new("hungry", 2, hungry)], default);

        Assert.Equal("hungry", result.Failure!.Dso);
        Assert.Contains("active power limit", result.Failure.Cause);
        Assert.Empty(result.Setpoints);
    }

    [Fact]
    public void An_offer_of_nothing_is_blamed_on_its_dso()
    {
        var empty = Box with { Region = Ball, Cuts = [new Plane(0.9, new(1, 0, 0))] };

        Assert.Equal(
            "empty", Clearing.Solve(TwoBuses.Grid(), [new("fine", 1, Box), new("empty", 2, empty)], default).Failure!.Dso);
    }

    [Fact]
    public void A_grid_that_fails_by_itself_blames_no_dso()
    {
        var failure = Clearing.Solve(TwoBuses.Grid(loadMw: 500), [new("fine", 2, Box)], default).Failure!;

        Assert.Null(failure.Dso);
        Assert.Contains("the TSO cannot hold its upper active power limit", failure.Cause);
    }
}
