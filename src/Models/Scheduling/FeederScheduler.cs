using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Planning;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Scheduling;

/// <summary>
/// Step 3 of an outlook: a DSO plans its own units at the TSO's prices. Its grid enters by a local model of each period, which is
/// renewed at the plan until the two agree, so the problem's size does not depend on the buses.
/// </summary>
internal static class FeederScheduler
{
    private const int MostPasses = 5;

    /// <summary>How often the tap positions are chosen anew for the plan. Each time the passes start again.</summary>
    private const int MostTapRounds = 3;

    /// <summary>The models may be wrong by this share of the units' size. The periods themselves are solved exactly.</summary>
    private const double Agreement = 5e-3;

    /// <summary>
    /// At bare prices all stores would crowd into the same hour. So leaving the TSO's p by the stores' whole range is taken to
    /// move the price by twice this share. More would hold the plan to the pool's errors.
    /// </summary>
    private const double Pull = 0.03;

    /// <summary>A grid's limit gives way after every need.</summary>
    private const double LimitOverNeed = 10;

    /// <summary>The span of an outlook, with what the stores are to hold at its end.</summary>
    public static UnitChains Horizon(DsoPlan plan, UnitStates states, PeriodRange span, double stepHours, int lastPeriod)
    {
        var chains = new UnitChains("", plan, states, span, stepHours);
        if (span.Last == lastPeriod)
        {
            return chains;
        }

        // Before the run's end, a store without a worth is to end as it would the run. One that drains has a rhythm of its own,
        // and is to end where even charging would leave it.
        var even =
            span.Periods.Aggregate(states with { BaselineMwh = [] }, (at, period) => plan.Advance(period, at, null, stepHours));
        var sure = SureNeeds.Of(plan, stepHours);
        return chains with
        {
            EndMwh =
            [
                .. plan.Units.Select((unit, k) => Math.Max(sure[k]?.FloorMwh(span.Last) ?? 0, unit.Storage switch
                {
                    { ValuePerMwh: null, DrainMw: not null } => even.BaselineMwh[k],
                    { ValuePerMwh: null, FinalMwh: { } finalMwh } => finalMwh,
                    _ => 0,
                })),
            ],
        };
    }

    public static (Schedule? Schedule, Failure? Failure) Solve(
        UnitChains chains, IReadOnlyList<Expectation> expected, CancellationToken cancellation)
    {
        var plan = chains.Plan;
        if (!plan.Units.Any(unit => unit.IsCoupled))
        {
            return (new Schedule(chains.Span.First, []), null);
        }

        // A silent DSO's stores stay idle.
        Feeder[] feeders = [.. chains.Span.Periods.Select(period => plan.Stateless(period)
            .WithUnits((unit, k) => plan.IsSilent(period) && plan.Units[k].Storage is not null ? plan.Units[k].Off : unit))];
        var positions = TapCourse.Positions(chains, feeders.Select(feeder => Idle(plan, feeder)), expected, cancellation);
        LocalFeeder[] locals = [.. feeders.Select((_, t) => FirstModel(t))];
        var (schedule, failure) = Solve(chains, locals, expected, cancellation);
        for (var round = 0; round < MostTapRounds && plan.Taps.Count > 0 && schedule is { } last; round++)
        {
            var steered = feeders.Select((feeder, t) => feeder.Steered(chains, last, t));
            var better = TapCourse.Positions(chains, steered, expected, cancellation);
            var moved = Enumerable.Range(0, feeders.Length).Where(t => !better[t].SequenceEqual(positions[t])).ToList();
            if (moved.Count == 0)
            {
                break;
            }

            positions = better;
            moved.ForEach(t => locals[t] = FirstModel(t));
            schedule = Solve(chains, locals, expected, cancellation).Schedule ?? last;
        }

        return (schedule, failure);

        // The model at the period's own optimum with the stores idle.
        LocalFeeder FirstModel(int t)
        {
            var (feeder, at) = (feeders[t].At(plan, positions[t]), expected[t]);
            var voltagePu = Math.Clamp(at.VoltagePu, feeder.Pcc.MinVoltagePu, feeder.Pcc.MaxVoltagePu);
            var optimum = FastRegionSolver.Of(Idle(plan, feeder), cancellation).Priced(
                new(at.PricePerMwh, at.PricePerMvarh, 0), new(0, 0, voltagePu), new(0, 0, double.PositiveInfinity));
            return new LocalFeeder(feeder, voltagePu, optimum?.Outputs);
        }
    }

    private static Feeder Idle(DsoPlan plan, Feeder feeder) =>
        feeder.WithUnits((unit, k) => plan.Units[k].Storage is null ? unit : unit.Within(0, 0));

    private static (Schedule? Schedule, Failure? Failure) Solve(
        UnitChains chains, LocalFeeder[] locals, IReadOnlyList<Expectation> expected, CancellationToken cancellation)
    {
        var plan = chains.Plan;
        var dearest =
            Math.Max(expected.Max(at => Math.Abs(at.PricePerMwh)), locals.Max(local => Chains.DearestPrice(local.Feeder)));
        dearest = Math.Max(dearest, 1e-3);
        var price = Math.Max(expected.Average(at => Math.Abs(at.PricePerMwh)), dearest / 1000);
        var rangeMw = plan.Units.Where(unit => unit.IsCoupled)
            .Sum(unit => unit.Unit.Capability.MaxPMw - unit.Unit.Capability.MinPMw);
        var (pullPerMw2, unmetPerMwh) = (rangeMw > 0 ? Pull * price / rangeMw : 0, Chains.UnmetOverPrice * dearest);

        Schedule? last = null;
        for (var pass = 1; ; pass++)
        {
            var problem = new Problem();
            var periods = Array.ConvertAll(locals, local => (local.Feeder, Outputs: AddUnits(problem, local.Feeder)));
            foreach (var (t, local) in locals.Index())
            {
                local.AddTo(problem, periods[t].Outputs, expected[t], pullPerMw2, price / 20, LimitOverNeed * unmetPerMwh);
            }

            var units = chains.AddTo(problem, periods, unmetPerMwh);
            var solution = Chains.SolveApart(problem, [.. units.Select(unit => unit.Store).OfType<StoreChain>()], cancellation);
            if (solution.Status != SolveStatus.Optimal)
            {
                return (last, last is null ? Diagnosis.Of(solution, "Its plan", "it") : null);
            }

            last = new Schedule(chains.Span.First, [.. units.Select(unit => CourseOf(unit, solution, 2 * dearest))])
            {
                VoltagePu = [.. expected.Select(at => at.VoltagePu)],
                PricePerMwh = price,
            };
            if (pass == MostPasses
                || locals.Select((local, t) => local.MoveTo(periods[t].Outputs.At(solution))).Max() <= Agreement)
            {
                return (last, null);
            }
        }
    }

    /// <summary>The units with their capabilities and costs, all on one bus that takes whatever they give.</summary>
    private static Output?[] AddUnits(Problem problem, Feeder feeder)
    {
        var bus = feeder.Pcc with { LoadMw = 0, LoadMvar = 0, ShuntMw = 0, ShuntMvar = 0, MinVoltagePu = 1, MaxVoltagePu = 1 };
        var plate = new Feeder(
            new Grid(feeder.Grid.BaseMva, [bus], [], []), [.. feeder.Units.Select(unit => unit with { Bus = bus.Number })]);
        var model = new FeederModel(problem, plate, dso: null);
        model.AddUnitCosts();
        return model.Units;
    }

    /// <summary>
    /// A need out of reach has its penalty for a worth. The floors see to needs, so the worth is kept near the prices.
    /// </summary>
    public static Course CourseOf(UnitChain unit, Solution solution, double mostValue)
    {
        var periods = Enumerable.Range(0, unit.Store is null ? 0 : unit.Steps.Length).ToList();
        return new Course(
            unit.Unit,
            Array.ConvertAll(unit.Steps, step => step.At(solution)),
            periods.ConvertAll(t => unit.Store!.StoredMwh(t, solution)),
            periods.ConvertAll(t => Math.Clamp(unit.Store!.ValuePerMwh(t, solution), -mostValue, mostValue)));
    }
}
