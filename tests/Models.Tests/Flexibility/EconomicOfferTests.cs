using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.Operation;
using FlexSim.Models.Pieces;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Tests.Flexibility;

public sealed class EconomicOfferTests
{
    private static readonly OfferSettings Economic = new() { Method = OfferMethod.Economic };
    private static readonly Feeder Plain = RandomGrids.Feeder(seed: 3, buses: 12, units: 4);

    public static TheoryData<string> Kinds => ["solid", "meshed", "sliver", "night", "one line", "fixed voltage", "no unit"];

    [Theory, MemberData(nameof(Kinds))]
    public void An_offer_is_small_safe_and_loses_little(string kind)
    {
        var feeder = Of(kind);

        var offer = feeder.Make(Economic).Offer!;

        Assert.Null(offer.Note);
        Assert.InRange(PiecePacking.Pack(offer.Shape!.Limits.Concat(offer.Shape.Costs)).Length, 0, 3700);
        var evaluation = feeder.Evaluate(offer, 1000);
        Assert.Equal(0, evaluation.FalsePositives);
        Assert.InRange(evaluation.Recall, kind is "sliver" or "night" ? 0.5 : 0.95, 1);
        var regret = RegretEvaluation.Of(feeder, offer, 30, seed: 5, threads: 1, default);
        Assert.Equal((30, 0), (regret.PerHour.Length, regret.Unserved));

        // Power is worth about 30 per MWh, and the units have 5 MW.
        Assert.InRange(RegretEvaluation.Quantile(regret.PerHour, 0.5), 0, 5e-4 * 30 * 5);
    }

    [Theory, MemberData(nameof(Kinds))]
    public void The_planes_and_polynomials_describe_a_part_that_can_be_delivered_at_about_their_cost(string kind)
    {
        var feeder = Of(kind);
        var whole = feeder.Make(Economic).Offer!;
        var inner = new Offer(whole.Min, whole.Max, whole.Center, whole.Scale)
        {
            Region = whole.Region,
            Cuts = whole.Cuts,
            Equalities = whole.Equalities,
            CostTerms = whole.CostTerms,
            CostPlanes = whole.CostPlanes,
        };

        var points = new OfferedPoints(inner).Draw(40, new Random(1));

        Assert.NotEmpty(points);
        Assert.All(points, x =>
        {
            Assert.True(whole.Contains(x, 1e-6));
            Assert.Equal(DispatchStatus.Delivered, Dispatch.Solve(feeder, x, default).Status);
        });
        Assert.InRange(points.Average(x => Math.Abs(inner.CostPerHour(x) - whole.CostPerHour(x))), 0, 10);
    }

    [Fact]
    public void The_threads_change_nothing()
    {
        OfferShape one = Plain.Make(Economic).Offer!.Shape!, three = Plain.Make(Economic, threads: 3).Offer!.Shape!;

        Assert.Equal(PiecePacking.Pack(one.Limits.Concat(one.Costs)), PiecePacking.Pack(three.Limits.Concat(three.Costs)));
    }

    [Fact]
    public void Regret_shows_what_a_cost_model_that_lies_loses()
    {
        var offer = Plain.Make().Offer!;

        var (honest, free) = (Regret(offer), Regret(offer with { CostTerms = Polynomial.Empty, CostPlanes = [] }));

        Assert.InRange(RegretEvaluation.Quantile(honest.Shares, 0.5), 0, 0.01);
        Assert.InRange(RegretEvaluation.Quantile(free.PerHour, 0.9), 10, 1000);

        RegretEvaluation Regret(Offer one) => RegretEvaluation.Of(Plain, one, 30, seed: 5, threads: 1, default);
    }

    [Fact]
    public void A_safe_offer_says_that_a_surface_stands_in_for_a_sliver()
    {
        Assert.Contains("sliver", Of("sliver").Make().Offer!.Note);
        Assert.Null(Of("one line").Make().Offer!.Note);
    }

    [Theory, InlineData(20, 1), InlineData(33, -2), InlineData(80, 0.5)]
    public void Both_solvers_find_the_same_optimum_at_given_prices(double perMwh, double perMvarh)
    {
        var ipopt = new IpoptRegionSolver(Plain, default);
        var fast = new FastRegionSolver(new ReducedModel(Plain), ipopt) { FallsBack = false };
        fast.Solver.Accuracy = Accuracy.Dispatch;
        PccPoint prices = new(perMwh, perMvarh, 0), target = new(0, 0, 1.01), penalty = new(0, 2, double.PositiveInfinity);

        RegionSample expected = ipopt.Priced(prices, target, penalty)!, found = fast.Priced(prices, target, penalty)!;

        Assert.Equal(0, (expected.Point - found.Point).Length, 1e-3);
        Assert.Equal(0, (expected.Gradient - found.Gradient).Length, 0.05);
    }

    private static Feeder Of(string kind) => kind switch
    {
        "meshed" => Feeders.Rich(2),
        "sliver" => Plain.WithCapability(new Capability([new(0, 0), new(1.2, 0)])),
        "night" => Plain.WithCapability(new Capability([new(0, -0.6), new(0, 0.6)])),
        "one line" => Of("sliver") with { Units = [Of("sliver").Units[0]] },
        "fixed voltage" => Plain.WithPccVoltage(1.02, 1.02),
        "no unit" => Plain with { Units = [] },
        _ => Plain,
    };
}
