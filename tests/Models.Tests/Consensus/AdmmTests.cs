using FlexSim.Models.Consensus;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Tests.Flexibility;

namespace FlexSim.Models.Tests.Consensus;

public class AdmmTests
{
    private static readonly Grid Ring = RandomGrids.Transmission(1, 8);
    private static readonly Feeder Plain = RandomGrids.Feeder(1, 16, 4);

    private static readonly Dictionary<string, Feeder[]> Kinds = new()
    {
        ["meshed"] = [Feeders.Rich(2)],
        ["two at one bus"] = [Plain, RandomGrids.Feeder(2, 30, 7)],
        ["no units"] = [Plain with { Units = [] }],
        ["active power only"] = [Plain.WithCapability(Capability.Box(0, 1, 0, 0))],
        ["reactive power only"] = [Plain.WithCapability(Capability.Box(0, 0, -1, 1))],
        ["fixed voltage"] = [Plain.WithPccVoltage(1.01, 1.01)],
    };

    public static TheoryData<string> KindNames => [.. Kinds.Keys];

    [Theory, MemberData(nameof(KindNames))]
    public void The_setpoints_are_delivered_and_cost_what_the_merged_optimum_does(string kind)
    {
        PlacedFeeder[] feeders = [.. Kinds[kind].Select((feeder, k) => new PlacedFeeder($"d{k}", 5, feeder))];
        var (answer, rounds) = new Loop(new AdmmSettings()).Play(Ring, feeders);

        var tso = answer.Result!.Transmission!;
        var dispatches =
            feeders.Zip(answer.Result.Setpoints, (dso, set) => Dispatch.Solve(dso.Feeder, set.Point, default)).ToList();
        var point =
            new OperatingPoint(tso.Outputs, tso.State.VoltagePu, tso.State.AngleDeg, [.. dispatches.Select(d => d.Outputs)]);
        var cost = tso.CostPerHour + dispatches.Sum(dispatch => dispatch.CostPerHour);
        Assert.InRange(rounds, 2, 40);
        Assert.All(dispatches, dispatch => Assert.Equal(DispatchStatus.Delivered, dispatch.Status));
        Assert.Null(Audit.Check(Ring, feeders, point).Failure);
        Assert.Equal(1, cost / Centralized.Solve(Ring, feeders, null, default).CostPerHour, 1e-6);
    }

    [Theory, InlineData(1e-3), InlineData(1e4)]
    public void A_poor_first_penalty_costs_few_rounds(double penalty)
    {
        var (answer, rounds) = new Loop(new AdmmSettings(Penalty: penalty)).Play(Ring, [new("d", 5, Plain)]);

        Assert.NotNull(answer.Result?.Transmission);
        Assert.InRange(rounds, 2, 30);
    }

    [Fact]
    public void A_period_like_the_last_takes_two_rounds()
    {
        var loop = new Loop(new AdmmSettings());
        var (cold, warm) = (loop.Play(Ring, [new("d", 5, Plain)]), loop.Play(Ring, [new("d", 5, Plain)]));

        Assert.InRange(cold.Rounds, 5, 30);
        Assert.Equal(2, warm.Rounds);
    }

    [Fact]
    public void A_warm_start_keeps_to_limits_that_have_narrowed()
    {
        var loop = new Loop(new AdmmSettings());
        var dusk = Plain.WithCapability(new Capability([new(0, 0), new(0.1, -0.05), new(0.1, 0.05)]));
        loop.Play(Ring, [new("d", 5, Plain)]);

        var setpoint = loop.Play(Ring, [new("d", 5, dusk)]).Answer.Result!.Setpoints[0].Point;

        Assert.Equal(DispatchStatus.Delivered, Dispatch.Solve(dusk, setpoint, default).Status);
    }

    [Fact]
    public void IPOPT_on_the_DSOs_side_reaches_the_same_setpoint()
    {
        var (fast, ipopt) = (Setpoint(SolverKind.Fast), Setpoint(SolverKind.Ipopt));

        Assert.Equal(0, (fast - ipopt).Length, 0.02);

        static PccPoint Setpoint(SolverKind kind) =>
            new Loop(new AdmmSettings(), kind).Play(Ring, [new("d", 5, Plain)]).Answer.Result!.Setpoints[0].Point;
    }

    [Fact]
    public void Voltage_ranges_that_exclude_each_other_end_with_their_distance_as_the_residual()
    {
        var (answer, rounds) =
            new Loop(new AdmmSettings(MaxRounds: 25)).Play(Ring, [new("d", 5, Plain.WithPccVoltage(1.08, 1.09))]);

        Assert.Equal((true, null, 25), (answer.OutOfRounds, answer.Result, rounds));
        Assert.InRange(answer.Primal, 100 * (1.08 - 1.06) - 1e-5, 20);
    }

    [Fact]
    public void A_feeder_that_cannot_hold_its_limits_sends_no_point()
    {
        var overloaded = Plain.WithBranches(branch => branch with { RatingMva = 0.01 });

        var answer = FeederStep.Solve(overloaded, null, null, new AdmmSettings(), SolverKind.Fast, default);

        Assert.Equal((null, 1), (answer.Memory, answer.FallbackSolves));
        Assert.StartsWith("Its region is empty", answer.Failure, StringComparison.Ordinal);
    }

    /// <summary>Plays both sides, with every message and memory passed through its numbers as a log would.</summary>
    private sealed class Loop(AdmmSettings settings, SolverKind kind = SolverKind.Fast)
    {
        private readonly Dictionary<int, double[]> dsoMemories = [];
        private List<Coupling> couplings = [];

        public (GridAnswer Answer, int Rounds) Play(Grid grid, PlacedFeeder[] feeders)
        {
            IReadOnlyList<double> start = [];
            for (var round = 0; ; round++)
            {
                Proposal[] proposals = [.. feeders.Select((dso, k) => Propose(dso, k, round))];
                var answer = GridStep.Solve(grid, proposals, round, start, settings, default);
                (couplings, start) = ([.. answer.Couplings.Select(kept => Coupling.FromNumbers(kept.ToNumbers()))], answer.Start);
                if (answer.Result is not null || answer.OutOfRounds)
                {
                    return (answer, round + 1);
                }
            }
        }

        private Proposal Propose(PlacedFeeder dso, int k, int round)
        {
            var (coupling, memory) =
                (couplings.ElementAtOrDefault(k), FeederMemory.FromNumbers(dsoMemories.GetValueOrDefault(k, [])));
            var kept =
                FeederStep.Solve(dso.Feeder, round == 0 ? null : coupling!.Guidance, memory, settings, kind, default).Memory!;
            dsoMemories[k] = kept.ToNumbers();
            return new Proposal(dso.Dso, dso.PccBus, kept.Point, coupling);
        }
    }
}
