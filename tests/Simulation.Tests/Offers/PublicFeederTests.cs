using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.PowerFlow;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;
using FlexSim.Simulation.Offers;
using FlexSim.Simulation.Scenarios;
using static FlexSim.Simulation.Tests.Studies.OpfReferenceTests;

namespace FlexSim.Simulation.Tests.Offers;

/// <summary>The fast solver and the default offer on the study's feeders and on public cases unlike them.</summary>
public class PublicFeederTests
{
    public static TheoryData<string> StudyFeeders => ["ds33", "ds136", "ds533"];

    [SkippableTheory, MemberData(nameof(StudyFeeders))]
    public void The_fast_solver_meets_the_reference_without_a_fallback(string dso)
    {
        var feeder = Study(dso);
        var solver = new FastRegionSolver(new ReducedModel(feeder), new IpoptRegionSolver(feeder, default));

        var errors = Rows("rays.csv", dso).ConvertAll(row =>
            Math.Abs(solver.Ray(row.Point(0), row.Point(3))!.Value / double.MaxNumber(row.Values[6], row.Values[7]) - 1));
        Assert.InRange(errors.Count(error => error <= 0.003), 0.95 * errors.Count, errors.Count);
        Assert.InRange(errors.Max(), 0, 0.01);
        Assert.All(Rows("costs.csv", dso), row => Assert.Equal(row.Values[3], solver.Cheapest(row.Point(0))!.Value, 0.01));
        var box = Rows("boxes.csv", dso).Single();
        foreach (var (axis, side) in Enumerable.Range(0, 6).Select(face => (face / 2, face % 2 * 2 - 1)))
        {
            solver.Reset();
            var extreme = solver.Extreme(PccPoint.Axis(axis, side))!;
            var beyond = side * (extreme.Point - box.Point(side < 0 ? 0 : 3))[axis] / (box.Point(3) - box.Point(0))[axis];

            // The reference holds local optima. A better one is right if a power flow confirms it.
            Assert.InRange(beyond, -0.003, 0.01);
            AssertFeasible(feeder, extreme);
        }

        Assert.Equal(0, solver.Fallbacks);
    }

    [SkippableTheory, InlineData("ds33", 0.9916, 20_000), InlineData("ds136", 0.9897, 10_000), InlineData("ds533", 0.9814, 2000)]
    public void A_study_offer_has_the_reference_box_and_beats_the_paper(string dso, double recall, int points)
    {
        var (offer, box) = (AssertSafe(dso, Study(dso), recall, points), Rows("boxes.csv", dso).Single());

        Assert.All(Enumerable.Range(0, 3), axis =>
        {
            var tolerance = 0.003 * (box.Point(3) - box.Point(0))[axis];
            Assert.Equal(box.Point(0)[axis], offer.Min[axis], tolerance);
            Assert.Equal(box.Point(3)[axis], offer.Max[axis], tolerance);
        });
    }

    [SkippableTheory]
    [InlineData("case69", 1.0, new[] { 27, 35, 50, 61, 65 })]
    [InlineData("case85", 0.8, new[] { 22, 47, 54, 71, 84 })]
    [InlineData("case118zh", 3.0, new[] { 27, 46, 74, 77, 111 })]
    [InlineData("case141", 2.0, new[] { 32, 52, 87, 109, 130 })]
    [InlineData("case533mt_lo", 1.0, new[] { 40, 150, 270, 390, 500 })]
    public void An_offer_holds_on_radial_and_weak_feeders(string name, double ratingMw, int[] buses)
    {
        using var folder = new TempFolder();
        var units = buses.Zip(["pv", "wind", "machine", "circle", "fourquadrant"], (bus, shape) => FormattableString.Invariant(
            $"  - {{name: {shape}, bus: {bus}, shape: {shape}, rating_mw: {ratingMw}, cost: [2, {25 + bus % 11}, 0]}}\n"));
        var file = folder.Write("dso.yaml", $"case: {name}.m\nunits:\n{string.Concat(units)}");

        AssertSafe(name, DsoFile.Load(file, [Repository.Shared("grids/matpower")]).Feeder, 0.98, 4000);
    }

    [SkippableFact]
    public void The_default_cost_model_beats_the_quadratic_on_mixed_costs()
    {
        var feeder = Study("ds33-mixed");

        Assert.InRange(Error(CostModelKind.Auto) / Error(CostModelKind.Quadratic), 0, 0.5);

        double Error(CostModelKind kind) => Run("ds33", feeder, new OfferSettings { CostModel = kind }, 2000).Evaluation!.CostMae;
    }

    private static Offer AssertSafe(string name, Feeder feeder, double recall, int points)
    {
        var (_, result, bytes, evaluation) = Run(name, feeder, new OfferSettings(), points);

        Assert.Equal((0, 0), (evaluation!.FalsePositives, evaluation.IpoptDisagreements));
        Assert.InRange(evaluation.Recall, recall, 1);
        Assert.True(evaluation is { TruePositives: > 100, TrueNegatives: > 100 });
        Assert.InRange(bytes!.Value, 1, 3999);
        Assert.InRange(result.Statistics.FallbackSolves, 0, result.Statistics.Solves / 100);
        Assert.All(new OfferedPoints(result.Offer!).Draw(60, new Random(1)), x =>
            Assert.Equal(DispatchStatus.Delivered, Dispatch.Solve(feeder, x, default).Status));
        return result.Offer!;
    }

    private static void AssertFeasible(Feeder feeder, RegionSample sample)
    {
        var flow = NewtonPowerFlow.Solve(
            feeder.Grid with { Buses = FeederFlow.Buses(feeder, sample.Outputs, sample.Point.V, 0) });
        var (p, q) = FeederFlow.Export(feeder, sample.Outputs, flow.State);

        Assert.True(flow.Converged);
        Assert.Empty(LimitCheck.Feeder(new PlacedFeeder("", 0, feeder), sample.Outputs, flow.State, Delivery.LimitTolerancePu));
        Assert.True(Delivery.Meets(new PccPoint(p, q, sample.Point.V), sample.Point));
    }

    private static RegionSummary Run(string name, Feeder feeder, OfferSettings settings, int points) =>
        new RegionJob(name, feeder, settings) { EvaluationPoints = points }.Run(_ => { }, default);

    private static Feeder Study(string dso) => DsoFile.Load(Repository.Shared($"study/{dso}.yaml"), []).Feeder;
}
