using FlexSim.Models.Planning;
using FlexSim.Models.Scheduling;
using static FlexSim.Models.Tests.Scheduling.SmallSystem;

namespace FlexSim.Models.Tests.Scheduling;

public class ScheduleTests
{
    /// <summary>It buys 1 MWh at 10, stores 0.8 and sells 0.64 at 60.</summary>
    [Fact]
    public void Foresight_buys_cheap_and_sells_dear()
    {
        var foresight = Foresee(Tso(10, 60), Dso(5, Store("battery", -1, 1, new Storage(2, 0, 0.8))), 2);

        Assert.Equal(700 + 10 - 0.64 * 60, foresight.Best(default).Cost, 1e-4);
        Assert.Equal(700, foresight.Idle(default).Cost, 1e-4);
    }

    /// <summary>
    /// A full battery could burn power by doing both at once, and would earn 22 by that. Taking turns, it gives 0.64 MWh and
    /// takes 1 back.
    /// </summary>
    [Fact]
    public void At_negative_prices_no_store_charges_and_discharges_at_once()
    {
        var dso = Dso(5, Store("battery", -1, 1, new Storage(2, 2, 0.8)));

        Assert.Equal(-1000 - 50 * (1 - 0.64), Foresee(Tso(-50, -50), dso, 2).Best(default).Cost, 1e-3);
        var course = Plan(Tso(-50, -50), dso, 2).Courses[0];
        Assert.Equal([0.64, -1], course.PMw, (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal([1.2, 2], course.StoredMwh, (a, b) => Math.Abs(a - b) < 1e-3);
    }

    /// <summary>
    /// The main plant is the dearer one in the second hour, but comes down by 3 MW only; and it starts from 5 MW.
    /// </summary>
    [Fact]
    public void A_generators_ramp_holds_in_foresight()
    {
        var tso = Tso(10, 120);
        tso = tso with { Generators = [tso.Generators[0] with { RampMwPerHour = 3 }] };

        var best = (Foresee(tso, Dso(5), 2) with { LastPMw = [5, null] }).Best(default);

        Assert.Equal(8 * 10 + 2 * 100 + 5 * 120 + 5 * 100, best.Cost, 1e-3);
    }

    [Fact]
    public void A_plan_holds_its_grids_limits_and_its_ramps_and_prices_its_energy()
    {
        var fleet = Store("fleet", -2, 0, new Storage(8, 0, 1) { FinalMwh = 2.5, LastPeriod = 3 });

        var course = Plan(Tso(10, 50, 20, 30), Dso(1, fleet), 4).Courses[0];
        var ramped = Plan(Tso(10, 50, 20, 30), Dso(5, fleet with { RampMwPerHour = 0.5 }), 4).Courses[0];

        Assert.Equal([-1, 0, -1, -0.5], course.PMw, (a, b) => Math.Abs(a - b) < 0.01);
        Assert.All(course.ValuePerMwh, value => Assert.Equal(30, value, 0.5));
        Assert.Equal(2.5, ramped.StoredMwh[^1], 1e-4);
        Assert.Equal(0.5, ramped.PMw.Zip(ramped.PMw.Skip(1), (a, b) => Math.Abs(a - b)).Max(), 1e-4);
    }

    private static Foresight Foresee(TsoPlan tso, DsoPlan dso, int periods) =>
        new(tso, [], [new PlacedPlan("a", 1, dso, dso.InitialStates)], new PeriodRange(0, periods - 1), 1);

    private static Schedule Plan(TsoPlan tso, DsoPlan dso, int periods)
    {
        var chains = FeederScheduler.Horizon(dso, dso.InitialStates, new PeriodRange(0, periods - 1), 1, periods - 1);
        var answer = GridScheduler.Solve(tso, [], [new("a", 1, OutlookMaker.Make(chains, default))], chains.Span, 1, default);
        Assert.Null(answer.Failure);
        return FeederScheduler.Solve(chains, answer.Expectations[0], default).Schedule!;
    }
}
