using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Models.Scheduling;
using static FlexSim.Models.Tests.Scheduling.SmallSystem;

namespace FlexSim.Models.Tests.Scheduling;

public class NeedsTests
{
    /// <summary>Whatever the TSO picks from each period's range, mostly the end that is worst for the needs.</summary>
    [Fact]
    public void Balances_close_bounds_and_ramps_hold_and_every_need_that_can_be_met_is()
    {
        const int Periods = 16;
        var met = 0;
        for (var seed = 0; seed < 400; seed++)
        {
            var random = new Random(seed);
            Series Draw(double share, double most) =>
                new([.. Enumerable.Range(0, Periods).Select(_ => random.NextDouble() < share ? most * random.NextDouble() : 0)]);
            var (hours, efficiency) = (random.Next(1, 5) / 4.0, 0.7 + 0.3 * random.NextDouble());
            var store = new Storage(4, 4 * random.NextDouble(), efficiency)
            {
                DrainMw = Draw(0.3, 1),
                MinMwh = Draw(0.15, 3),
                FinalMwh = 3 * random.NextDouble(),
                LastPeriod = Periods - 1,
            };
            var unit = Store("fleet", -2, random.Next(3), store) with
            {
                Connected = new Series([.. Draw(0.5, 2).Values.Select(away => Math.Max(0, 1 - away))]),
                RampMwPerHour = seed % 3 == 0 ? 1.5 : null,
            };
            var plan = Dso(double.PositiveInfinity, unit) with { Silences = seed % 5 == 1 ? [new(3, 4)] : [] };
            var (states, reachable) = (plan.InitialStates, plan.NeedsOf(hours)[0]!.FirstUnmet(store.InitialMwh) is null);
            met += reachable ? 1 : 0;
            for (var period = 0; period < Periods; period++)
            {
                var range = plan.FeederAt(period, states, hours).Units[0].Capability;
                var p = plan.IsSilent(period) ? 0 : double.Lerp(range.MinPMw, range.MaxPMw, Math.Min(1, 2 * random.NextDouble()));
                Power[]? outputs = plan.IsSilent(period) ? null : [new Power(p, 0)];
                var (unmetMwh, after) =
                    (plan.UnmetMwh(period, states, outputs, hours)[0], plan.Advance(period, states, outputs, hours));

                var balanceMwh =
                    states.StoredMwh[0] - (store.DrainMw[period] + (p > 0 ? p / efficiency : p * efficiency)) * hours;
                var neededMwh = Math.Max(store.MinMwh[period], period == Periods - 1 ? store.FinalMwh.Value : 0);
                Assert.Equal(Math.Max(0, balanceMwh), after.StoredMwh[0], 1e-9);
                Assert.InRange(after.StoredMwh[0], 0, 4);
                Assert.InRange(p, -2 * unit.Connected[period] - 1e-9, 2 * unit.Connected[period] + 1e-9);
                Assert.Equal(Math.Max(0, neededMwh - balanceMwh), unmetMwh, 2e-6);
                Assert.True(unmetMwh == 0 || !reachable, $"Seed {seed} lacks {unmetMwh} MWh in period {period}.");
                var free = plan.Unguided(period, states, hours).Units[0].Capability;
                Assert.True(outputs is null || (p >= free.MinPMw - 1e-9 && p <= free.MaxPMw + 1e-9));
                states = after;
            }
        }

        Assert.InRange(met, 100, 390);
    }

    /// <summary>
    /// By its own data the fleet could wait until the last two hours, but its line carries 1 MW, less 1 % of its range.
    /// </summary>
    [Fact]
    public void A_fleet_behind_a_weak_line_starts_in_time_and_is_never_asked_for_more_than_the_line_carries()
    {
        Assert.Equal([0, 0, -0.56, -0.98, -0.98, -0.98], Lazily(3.5), (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.All(Lazily(8), p => Assert.InRange(p, -1, -0.97));
        Assert.Equal(-3.5, Lazily(3.5).Sum(), 1e-6);

        static List<double> Lazily(double finalMwh)
        {
            var plan = Dso(1, Store("fleet", -2, 0, new Storage(8, 0, 1) { FinalMwh = finalMwh, LastPeriod = 5 }));
            var (states, powers) = (plan.InitialStates, new List<double>());
            for (var period = 0; period < 6; period++)
            {
                var guides = Guides.Of(plan, period, states, 1, null, null, default);
                powers.Add(plan.FeederAt(period, states, 1, guides).Units[0].Capability.MaxPMw);
                states = plan.Advance(period, states, [new Power(powers[^1], 0)], 1);
            }

            return powers;
        }
    }

    [Fact]
    public void The_worth_of_energy_steers_and_is_no_cost()
    {
        var unit = Store("battery", -1, 1, new Storage(4, 2, 0.8) { ValuePerMwh = Series.Constant(50) });
        var plan = Dso(5, unit with { Cost = new CostPlan(Series.One, Series.Constant(0), Series.Constant(0)) });
        var feeder = plan.FeederAt(0, plan.InitialStates, 1);

        foreach (var (pMw, worth) in new[] { (-1.0, 40.0), (0.4, -25) })
        {
            Assert.Equal(pMw * pMw, feeder.OwnCostPerHour([new Power(pMw, 0)]), 1e-12);
            Assert.Equal(worth, feeder.WorthPerHour([new Power(pMw, 0)]), 1e-12);
        }
    }

    [Fact]
    public void Without_coordination_a_fleet_charges_evenly_while_it_is_plugged_in()
    {
        var store = new Storage(6, 1, 0.8) { MinMwh = new Series([0, 0, 0, 3, 0]), LastPeriod = 4 };
        var plan = Dso(5, Store("fleet", -2, 0, store) with { Connected = new Series([1, 0, 0.5, 1, 1]) });
        var states = plan.InitialStates;

        foreach (var (period, pMw) in new[] { -1, 0, -0.5, -1, 0 }.Index())
        {
            Assert.Equal(pMw, plan.UncoordinatedOutputs(period, states, 1)[0].PMw, 1e-12);
            states = plan.Advance(period, states, null, 1);
        }
    }
}
