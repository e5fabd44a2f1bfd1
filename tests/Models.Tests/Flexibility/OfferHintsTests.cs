using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.Offers.Economic;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;
using FlexSim.Models.Pieces;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Tests.Flexibility;

/// <summary>Economic offers that take something from earlier periods, and their clearing.</summary>
public sealed class OfferHintsTests
{
    private static readonly OfferSettings Economic = new() { Method = OfferMethod.Economic };
    private static readonly Terms Last = new(30, 0.3, 1.02);

    [Theory]
    [InlineData(33, 0.4, 1.023, true), InlineData(60, 0.6, 1.02, false), InlineData(30, 3, 1.02, false)]
    [InlineData(30, 0.3, 1.04, false), InlineData(-30, -0.3, 1.02, false), InlineData(0, 0, 1.02, false)]
    public void Only_setpoints_that_are_alike_give_a_focus(double perMwh, double perMvarh, double voltagePu, bool focuses)
    {
        var next = new Terms(perMwh, perMvarh, voltagePu);

        Assert.Null(Focus.After([next]));
        Assert.Equal(focuses ? new Focus(next) : null, Focus.After([Last, next]));
        Assert.Equal(focuses, Focus.After([next, Last, Last]) is not null);
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(4)]
    public void A_focused_offer_takes_less_work_is_safe_everywhere_and_loses_little_at_its_terms(int seed)
    {
        var feeder = RandomGrids.Feeder(seed, buses: 15, units: 5);

        var (whole, focused) = (feeder.Make(Economic), Make(feeder, new OfferHints(new Focus(Last), null)));

        Assert.InRange(focused.Statistics.Solves, 1, 0.7 * whole.Statistics.Solves);
        var evaluation = feeder.Evaluate(focused.Offer!, 500);
        Assert.Equal(0, evaluation.FalsePositives);
        Assert.InRange(evaluation.Recall, 0.85, 1);
        Assert.InRange(Regret(feeder, focused.Offer!, Last with { PerMwh = 32, VoltagePu = 1.022 }), -1e-3, 0.1);
        Assert.InRange(Regret(feeder, focused.Offer!, Last with { PerMwh = 90 }), -1e-3, 1);
    }

    [Fact]
    public void A_loss_at_the_setpoint_is_told_with_its_cause()
    {
        var feeder = RandomGrids.Feeder(1, buses: 15, units: 5);
        var (offer, terms) = (Make(feeder, new OfferHints(new Focus(Last), null)).Offer!, Last with { PerMwh = 90 });
        var best = terms.Best(new IpoptRegionSolver(feeder, default), feeder)!;

        Assert.Null(new Focus(Last).Loss(terms, feeder, offer, best.Point, best.Value, default));
        Assert.Matches(
            "lost (50|49.9).*jumped", new Focus(Last).Loss(terms, feeder, offer, best.Point, best.Value + 50, default));
    }

    [Fact]
    public void New_costs_keep_the_region()
    {
        var feeder = RandomGrids.Feeder(3, buses: 12, units: 4);
        var dearer =
            feeder.WithUnits((unit, k) => unit with { ActiveCost = unit.ActiveCost with { Coefficients = [0, 45 - 6 * k, 2] } });
        var first = feeder.Make(Economic);

        var second = Make(dearer, new OfferHints(null, first.Offer!.Shape));

        Assert.Equal(PiecePacking.Pack(first.Offer.Shape!.Limits), PiecePacking.Pack(second.Offer!.Shape!.Limits));
        Assert.InRange(second.Statistics.Solves, 1, first.Statistics.Solves / 2);
        Assert.InRange(Regret(dearer, second.Offer, Last), -1e-3, 0.2);
        Assert.InRange(Regret(dearer, first.Offer, Last), 1, 1000);
    }

    [Theory, InlineData(1.0), InlineData(1.1), InlineData(0.6), InlineData(2.0)]
    public void A_clearing_from_the_last_setpoints_finds_the_same_optimum_however_wrong_their_prices(double factor)
    {
        var grid = RandomGrids.Transmission(seed: 1, buses: 12);
        PlacedOffer[] offers = [.. Enumerable.Range(1, 8).Select(k => new PlacedOffer(
            $"d{k}", k, Make(RandomGrids.Feeder(k, buses: 8, units: 3), new OfferHints(new Focus(Last), null)).Offer!))];
        var cold = Clearing.Solve(grid, offers, default);
        PlacedOffer[] told = [.. offers.Zip(cold.Setpoints, (placed, at) =>
            placed with { Last = at with { Price = at.Price with { PerMwh = factor * at.Price.PerMwh } } })];

        var (lazy, _) = LazyClearing.Solve(new TransmissionModel(grid), told, default);
        var warm = Clearing.Solve(grid, told, default);

        // From prices that are far off it may give way to the whole problem.
        Assert.True(lazy.Status == SolveStatus.Optimal || Math.Abs(factor - 1) > 0.2);
        Assert.Equal(1, Cost(warm) / Cost(cold), 1e-5);
        Assert.All(
            offers.Zip(warm.Setpoints), pair => Assert.True(pair.First.Offer.Contains(pair.Second.Point, Clearing.Tolerance)));

        double Cost(ClearingResult result) =>
            result.Transmission!.CostPerHour + offers.Zip(result.Setpoints, (placed, at) => placed.Offer.CostPerHour(at.Point))
                .Sum();
    }

    private static OfferResult Make(Feeder feeder, OfferHints hints) => OfferMaker.Make(feeder, Economic, 1, 1, default, hints);

    /// <summary>Against IPOPT's optimum on the true feeder.</summary>
    private static double Regret(Feeder feeder, Offer offer, Terms terms)
    {
        var (best, frame) = (terms.Best(new IpoptRegionSolver(feeder, default), feeder)!, offer.Shape!.Frame);
        var landed = frame.ToX(PriceTaker.Of(offer.Shape).Land(terms.Prices, frame.ToY(best.Point))!.Value);
        var dispatch = Dispatch.Solve(feeder, landed, default);
        Assert.Equal(DispatchStatus.Delivered, dispatch.Status);
        return dispatch.CostPerHour - best.Value - terms.Prices.Dot(landed - best.Point);
    }
}
