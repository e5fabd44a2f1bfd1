using System.Text.Json;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Tests.Flexibility;

public class OfferTests
{
    private static readonly Feeder Plain = RandomGrids.Feeder(1, 16, 4);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory, MemberData(nameof(Seeds))]
    public void Every_offered_point_of_a_random_feeder_is_delivered(int seed)
    {
        var random = new Random(seed);
        var weakness = 1 + 1.5 * random.NextDouble();
        var feeder = seed % 3 == 0 ? Feeders.Rich(seed) : RandomGrids.Feeder(seed, random.Next(8, 60), random.Next(1, 10))
            .WithBranches(branch =>
                branch with { ResistancePu = weakness * branch.ResistancePu, ReactancePu = weakness * branch.ReactancePu });

        AssertDelivered(feeder, feeder.Make().Offer!, 300);
    }

    [Theory, InlineData("safe"), InlineData("paper")]
    public void The_threads_change_nothing(string method)
    {
        var settings = method == "safe"
            ? new OfferSettings()
            : new OfferSettings { Method = OfferMethod.Paper, Bbps = 300, Fds = 1000, CostSamples = 200 };
        var (one, two) = (Feeders.Rich(1).Make(settings), Feeders.Rich(1).Make(settings, threads: 2));

        Assert.NotEmpty(one.Offer!.Region.Terms);
        Assert.Equal(JsonSerializer.Serialize(one.Offer), JsonSerializer.Serialize(two.Offer));
        Assert.Equal(one.Statistics.Solves, two.Statistics.Solves);
    }

    [Theory, InlineData("ratings"), InlineData("circles"), InlineData("one unit"), InlineData("many units"),
        InlineData("infeasible centre")]
    public void An_offer_is_safe_and_nearly_whole(string kind)
    {
        var feeder = kind switch
        {
            "ratings" => Plain.WithBranches(branch => branch with { RatingMva = 3 }),
            "circles" => Plain.WithCapability(Capability.Box(0, 1.2, -1.2, 1.2, 1.2)),
            "one unit" => RandomGrids.Feeder(2, 30, 1),
            "many units" => RandomGrids.Feeder(3, 60, 40),
            _ => Plain.WithBuses(bus => bus.Type == BusType.Reference ? bus : bus with { MinVoltagePu = 1.02 }),
        };
        var offer = feeder.Make().Offer!;
        var evaluation = feeder.Evaluate(offer, 3000);

        Assert.Equal((0, 0), (evaluation.FalsePositives, evaluation.IpoptDisagreements));
        Assert.InRange(evaluation.Recall, 0.98, 1);
        Assert.True(evaluation is { TruePositives: > 100, TrueNegatives: > 100 });
        Assert.True(kind != "infeasible centre"
            || Dispatch.Solve(feeder, new Box(offer.Min, offer.Max).Center, default).Status != DispatchStatus.Delivered);
        AssertDelivered(feeder, offer, 60);
    }

    [Theory]
    [InlineData("no units", 0, 0, 1), InlineData("one reactive unit", 0, 1, 1), InlineData("reactive units", 0, 1, 1)]
    [InlineData("active units", 1, 0, 1), InlineData("fixed voltage", 1, 1, 0), InlineData("one point", 0, 0, 0)]
    public void A_flat_region_keeps_its_free_axes_and_is_delivered(string kind, int p, int q, int v)
    {
        var feeder = kind switch
        {
            "no units" => Plain with { Units = [] },
            "one reactive unit" => RandomGrids.Feeder(1, 16, 1).WithCapability(Capability.Box(0, 0, -1, 1)),
            "reactive units" => Plain.WithCapability(Capability.Box(0, 0, -0.5, 0.5)),
            "active units" => Plain.WithCapability(Capability.Box(0, 1, 0, 0)),
            "fixed voltage" => Plain.WithPccVoltage(1.02, 1.02),
            _ => Plain.WithPccVoltage(1.02, 1.02) with { Units = [] },
        };
        var (offer, axes) = (feeder.Make().Offer!, new PccPoint(p, q, v));
        var whole = Box.Around(new Sampler(feeder, SolverKind.Ipopt, 1, default).Extremes()!.Select(sample => sample.Point));

        Assert.Equal(axes, new OfferedPoints(offer).FreeAxes);
        var offered = Box.Around(AssertDelivered(feeder, offer, 100));
        Assert.All(Enumerable.Range(0, 3).Where(axis => axes[axis] == 1),
            axis => Assert.InRange(offered.Width[axis] / whole.Width[axis], 0.85, 1.001));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void An_empty_region_gives_a_cause_and_no_offer(bool ipopt)
    {
        var result = Plain.WithPccVoltage(0.8, 0.81)
            .Make(new OfferSettings { Solver = ipopt ? SolverKind.Ipopt : SolverKind.Fast });

        Assert.Null(result.Offer);
        Assert.Contains("empty", result.Failure);
    }

    [Fact]
    public void The_paper_method_has_the_paper_counts_and_terms()
    {
        var (offer, _, work, samples) = Plain.Make(new OfferSettings { Method = OfferMethod.Paper });

        Assert.Equal((1000, 10_000, 1000), (samples.Bbps.Count, samples.Fds.Count, samples.Costs.Count));
        Assert.Equal(
            (165, 0, 10, 0), (offer!.Region.Terms.Count, offer.Cuts.Count, offer.CostTerms.Terms.Count, offer.CostPlanes.Count));
        Assert.InRange(work.Solves, 12_006, 16_000);
        Assert.InRange(work.FallbackSolves, 0, work.Solves / 100);
        Assert.InRange(Plain.Evaluate(offer, 2000).Accuracy, 0.95, 1);
    }

    [Theory, InlineData(0, 0), InlineData(0, 5), InlineData(5, 0), InlineData(5, 5)]
    public void Tiny_counts_still_give_an_offer_and_the_safe_one_stays_safe(int bbps, int fds)
    {
        var settings = new OfferSettings { Bbps = bbps, Fds = fds, CostSamples = 5 };
        var (paper, _, _, samples) = Plain.Make(settings with { Method = OfferMethod.Paper });

        Assert.Equal((bbps, fds, 5), (samples.Bbps.Count, samples.Fds.Count, samples.Costs.Count));
        Assert.All(paper!.Region.Terms.Concat(paper.CostTerms.Terms), term => Assert.True(double.IsFinite(term.Coefficient)));
        AssertDelivered(Plain, Plain.Make(settings).Offer!, 100);
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3), InlineData(4), InlineData(5), InlineData(6)]
    public void An_offer_has_no_hollow_at_its_highest_voltage(int seed)
    {
        var offer = RandomGrids.Feeder(seed, 12, 4).Make(new OfferSettings()).Offer!;
        var slice = Designs.Lattice(4000).Select(z => new Box(offer.Min, offer.Max).ToX(z with { V = 0.999 }))
            .Where(x => offer.Contains(x)).ToList();
        var middle = 1.0 / slice.Count * slice.Aggregate((a, b) => a + b);

        Assert.All(slice, x => Assert.True(offer.Contains(middle + 0.9 * (x - middle))));
    }

    [Theory, InlineData("safe"), InlineData("paper")]
    public void Both_methods_run_on_IPOPT_alone(string method)
    {
        var feeder = RandomGrids.Feeder(1, 5, 2);
        var kind = Enum.Parse<OfferMethod>(method, ignoreCase: true);
        var settings = new OfferSettings { Method = kind, Bbps = 12, Fds = 30, CostSamples = 20 };
        var (fast, ipopt) = (feeder.Make(settings).Offer!, feeder.Make(settings with { Solver = SolverKind.Ipopt }).Offer!);

        Assert.Equal(0, (fast.Normalize(ipopt.Min) - fast.Normalize(fast.Min)).Length, 0.01);
        Assert.Equal(0, (fast.Normalize(ipopt.Max) - fast.Normalize(fast.Max)).Length, 0.01);
        Assert.Equal(
            fast.CostPerHour(fast.Center), ipopt.CostPerHour(fast.Center), 0.02 * Math.Abs(fast.CostPerHour(fast.Center)));
        if (method == "safe")
        {
            AssertDelivered(feeder, ipopt, 100);
        }
    }

    [Fact]
    public void The_evaluation_sees_an_offer_that_is_too_large_too_small_or_mispriced()
    {
        var offer = Plain.Make().Offer!;
        var grown = Plain.Evaluate(offer with { Scale = 1.05 * offer.Scale }, 1000);
        var shrunk = Plain.Evaluate(offer with { Cuts = [.. offer.Cuts, new Plane(0, new PccPoint(0, 0, 1))] }, 1000);
        var dear = Plain.Evaluate(
            offer with { CostTerms = new Polynomial([.. offer.CostTerms.Terms, new Term(0, 0, 0, 10)]) }, 1000);

        Assert.InRange(grown.Specificity, 0.2, 0.99);
        Assert.Equal(1, shrunk.Specificity);
        Assert.InRange(shrunk.Recall, 0.4, 0.6);
        Assert.Equal(10, dear.CostMae, 0.2);
    }

    /// <summary>Every second point is on the offer's surface.</summary>
    private static PccPoint[] AssertDelivered(Feeder feeder, Offer offer, int count)
    {
        var points = new OfferedPoints(offer).Draw(count, new Random(3));
        Assert.NotEmpty(points);
        Assert.All(points, x => Assert.True(offer.Contains(x, 1e-6)));
        Assert.All(points, x => Assert.Equal(DispatchStatus.Delivered, Dispatch.Solve(feeder, x, default).Status));
        return points;
    }
}
