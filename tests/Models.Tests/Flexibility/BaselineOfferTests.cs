using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.Operation;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Tests.Flexibility;

public class BaselineOfferTests
{
    private static readonly Feeder Plain = RandomGrids.Feeder(1, 16, 4);
    private static readonly OfferSettings Pq = new() { Method = OfferMethod.Pq };
    private static readonly OfferSettings Polygon = new() { Method = OfferMethod.Polygon };

    [Theory, InlineData(false), InlineData(true)]
    public void Region_and_cost_are_the_same_at_every_voltage(bool polygon)
    {
        var offer = Plain.Make(polygon ? Polygon : Pq).Offer!;
        var box = new Box(offer.Min, offer.Max);
        var points = Designs.Uniform(300, new Random(1)).Select(box.ToX).ToList();

        Assert.Equal((0.95, 1.05), (offer.Min.V, offer.Max.V));
        Assert.InRange(points.Count(x => offer.Contains(x)), 100, 299);
        Assert.All(points, x => Assert.Equal(offer.Contains(x with { V = 1 }), offer.Contains(x)));
        Assert.All(points, x => Assert.Equal(offer.CostPerHour(x with { V = 1 }), offer.CostPerHour(x)));
    }

    [Theory, InlineData(0.95, 1.05, 1.0, 0.95), InlineData(1.02, 1.05, 1.02, 1.05), InlineData(0.95, 0.99, 0.99, 0.95)]
    public void Pq_is_delivered_at_its_own_voltage_and_not_at_all_others(double min, double max, double own, double other)
    {
        var feeder = Plain.WithPccVoltage(min, max);
        var points = new OfferedPoints(feeder.Make(Pq).Offer!).Draw(400, new Random(3));

        Assert.All(points, x => Assert.True(IsDelivered(feeder, x with { V = own })));
        Assert.Contains(points, x => !IsDelivered(feeder, x with { V = other }));
    }

    [Fact]
    public void The_polygon_is_the_hull_of_at_most_16_points_of_the_boundary()
    {
        var made = Plain.Make(Polygon);
        var (offer, corners) = (made.Offer!, made.Samples.Bbps);
        var middle = 1.0 / corners.Count * corners.Aggregate((a, b) => a + b);

        Assert.Empty(offer.Region.Terms);
        Assert.InRange(corners.Count, 8, 16);
        Assert.All(corners, x => Assert.True(offer.Contains(x, 1e-6) && IsDelivered(Plain, x)));
        Assert.All(corners, x => Assert.False(IsDelivered(Plain, middle + 1.02 * (x - middle))));
        Assert.All(offer.Cuts, cut => Assert.Equal(2, corners.Count(x => Math.Abs(cut.At(offer.Normalize(x))) < 1e-6)));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void A_feeder_without_units_offers_its_load_at_one_voltage_for_all(bool polygon)
    {
        var passive = Plain with { Units = [] };
        var (offer, load) = (passive.Make(polygon ? Polygon : Pq).Offer!, passive.Flow([], 1).Point);

        Assert.Equal(0, (offer.Min - load with { V = 0.95 }).Length, 1e-5);
        Assert.Equal(0, (offer.Max - load with { V = 1.05 }).Length, 1e-5);
    }

    [Fact]
    public void A_feeder_that_needs_another_voltage_says_which_was_tried()
    {
        var needy = (Plain with { Units = [] }).WithBuses(bus => bus.Number == 16 ? bus with { MinVoltagePu = 1 } : bus)
            .WithPccVoltage(0.95, 1.1);

        Assert.NotNull(needy.Make().Offer);
        Assert.Contains("no region at 1 pu", needy.Make(Pq).Failure, StringComparison.Ordinal);
    }

    [Fact]
    public void New_costs_are_fitted_at_the_same_voltage()
    {
        var dear = Plain with { Units = [.. Plain.Units.Select(unit => unit with { ActiveCost = unit.ActiveCost.Times(2) })] };
        var offer = OfferMaker.RefitCost(Plain.Make(Pq).Offer!, dear, Pq, seed: 1, default);
        var x = offer.Center with { V = 1 };

        Assert.Equal((0.95, 1.05), (offer.Min.V, offer.Max.V));
        Assert.Equal(1, offer.CostPerHour(x with { V = 0.95 }) / Dispatch.Solve(dear, x, default).CostPerHour, 0.02);
    }

    private static bool IsDelivered(Feeder feeder, PccPoint x) =>
        Dispatch.Solve(feeder, x, default).Status == DispatchStatus.Delivered;
}
