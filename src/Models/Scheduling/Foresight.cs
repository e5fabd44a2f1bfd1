using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Planning;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Scheduling;

/// <summary>A DSO at its bus of the transmission grid, with its states before the first period.</summary>
internal sealed record PlacedPlan(string Dso, int PccBus, DsoPlan Plan, UnitStates States);

/// <param name="Failure">Null when the problem solved.</param>
/// <param name="Cost">What all generators and units cost over the periods.</param>
/// <param name="EndWorth">What the stores hold at the end, at their <c>value_per_mwh</c>.</param>
internal sealed record ForesightResult(Failure? Failure, double Cost, double EndWorth);

/// <summary>The yardstick of a whole run: one AC-OPF over the merged grid and all periods.</summary>
/// <param name="Tso">The TSO's inputs.</param>
/// <param name="LastPMw">Its generators' outputs before the first period; empty if there are none.</param>
/// <param name="Dsos">The DSOs.</param>
/// <param name="Span">The periods.</param>
/// <param name="StepHours">Their length.</param>
internal sealed record Foresight(
    TsoPlan Tso, IReadOnlyList<double?> LastPMw, IReadOnlyList<PlacedPlan> Dsos, PeriodRange Span, double StepHours)
{
    /// <summary>The most buses × periods. IPOPT then needs some minutes and about 2 GB.</summary>
    public const long MaxSize = 100_000;

    /// <summary>The best that any coordination could do.</summary>
    public ForesightResult Best(CancellationToken cancellation) =>
        Solve(Dsos, "The problem with perfect foresight", cancellation);

    /// <summary>The same with each store's active power as in the baseline: idle, or charging evenly towards its needs.</summary>
    public ForesightResult Idle(CancellationToken cancellation)
    {
        var baselines = Dsos.Select(Baseline).ToList();
        var idle = Solve(
            [.. Dsos.Select(dso => dso with { Plan = dso.Plan with { Units = [.. dso.Plan.Units.Select(WithoutStore)] } })],
            "The problem with idle stores",
            cancellation,
            (dso, t, unit) => baselines[dso].PMw[t][unit]);
        return idle with { EndWorth = baselines.Sum(baseline => baseline.EndWorth) };

        static UnitPlan WithoutStore(UnitPlan unit) =>
            unit.Storage is null ? unit : unit with { Storage = null, RampMwPerHour = null };
    }

    private (List<double?[]> PMw, double EndWorth) Baseline(PlacedPlan dso)
    {
        var (plan, states, powers) = (dso.Plan, dso.States, new List<double?[]>());
        foreach (var period in Span.Periods)
        {
            var outputs = plan.UncoordinatedOutputs(period, states, StepHours);
            powers.Add([.. plan.Units.Select((unit, k) => unit.Storage is null ? (double?)null : outputs[k].PMw)]);
            states = plan.Advance(period, states, outputs, StepHours);
        }

        return (powers, plan.Units.Select((unit, k) => states.StoredMwh[k] * (unit.Storage?.ValuePerMwh?[Span.Last] ?? 0)).Sum());
    }

    /// <summary>With tap changers it solves twice: with the ratios at the heads free, and then at whole positions.</summary>
    private ForesightResult Solve(
        IReadOnlyList<PlacedPlan> dsos, string subject, CancellationToken cancellation,
        Func<int, int, int, double?>? heldMw = null)
    {
        var dark = Span.Periods.SelectMany(period => Tso.GridAt(period).Buses).Where(bus => !bus.InService)
            .Select(bus => bus.Number).ToHashSet();
        if (dsos.FirstOrDefault(dso => dark.Contains(dso.PccBus)) is { } stranded)
        {
            return new ForesightResult(Diagnosis.CutOff(stranded.Dso), double.NaN, 0);
        }

        UnitChains[] chains = [.. dsos.Select(dso => new UnitChains(dso.Dso, dso.Plan, dso.States, Span, StepHours))];
        Feeder[][] feeders = [.. dsos.Select((dso, n) => Span.Periods
            .Select((period, t) => Held(dso.Plan.Stateless(period), unit => heldMw?.Invoke(n, t, unit))).ToArray())];
        var solved = Solve(dsos, chains, (n, t) => feeders[n][t].WithReach(chains[n], Span.First + t), cancellation);
        if (solved.Solution.Status == SolveStatus.Optimal && dsos.Any(dso => dso.Plan.Taps.Count > 0))
        {
            var positions = Positions(dsos, chains, feeders, solved, cancellation);
            solved = Solve(dsos, chains, (n, t) => feeders[n][t].At(dsos[n].Plan, positions[t][n]), cancellation);
        }

        var solution = solved.Solution;
        return solution.Status == SolveStatus.Optimal
            ? new ForesightResult(
                null,
                solved.CostPerHour * StepHours,
                solved.Units.SelectMany(units => units).Sum(unit => unit.Store?.EndWorth(solution) ?? 0))
            : new ForesightResult(Diagnosis.Of(solution, subject), double.NaN, 0);
    }

    /// <summary>
    /// By period and DSO: those of each period's centralized optimum in turn, with the stores steered by a solution.
    /// </summary>
    private List<int[][]> Positions(
        IReadOnlyList<PlacedPlan> dsos, UnitChains[] chains, Feeder[][] feeders, Solved relaxed, CancellationToken cancellation)
    {
        Schedule[] schedules = [.. dsos.Select((dso, n) => new Schedule(
            Span.First, [.. relaxed.Units[n].Select(unit => FeederScheduler.CourseOf(unit, relaxed.Solution, double.MaxValue))])
        {
            PricePerMwh = relaxed.Grids.Average(grid =>
                Math.Abs(grid.PriceAt(grid.Network.NodeAt(dso.PccBus)!.Value, relaxed.Solution).PerMwh)),
        })];
        List<int[][]> positions = [];
        foreach (var (t, grid) in relaxed.Grids.Index())
        {
            PlacedFeeder[] placed = [.. dsos.Select((dso, n) => new PlacedFeeder(
                dso.Dso,
                dso.PccBus,
                feeders[n][t].Steered(chains[n], schedules[n], t)
                    .WithTaps(dso.Plan.TapsAt(t == 0 ? dso.States : dso.States with { TapPositions = positions[^1][n] }))))];
            positions.Add(TapCentralized.Search(grid.Network.Grid, placed, start: null, cancellation).Positions);
        }

        return positions;
    }

    private Solved Solve(
        IReadOnlyList<PlacedPlan> dsos, UnitChains[] chains, Func<int, int, Feeder> feederOf, CancellationToken cancellation)
    {
        var problem = new Problem();
        TransmissionModel[] grids = [.. Span.Periods.Select(period => new TransmissionModel(Tso.GridAt(period), problem))];
        var feeders = dsos.Select((dso, n) => grids.Select((grid, t) =>
        {
            var placed = new PlacedFeeder(dso.Dso, dso.PccBus, feederOf(n, t));
            var model = placed.Feeder.Taps.Count > 0 && new TapSearch(placed.Feeder, cancellation) is var search
                ? grid.AddRelaxed(placed, search.Layout, search.ForOffer(withLadder: true)).Model
                : grid.AddFeeder(placed);
            return (placed.Feeder, Outputs: model.Units);
        }).ToList()).ToList();
        var dearest = grids.Select(grid => Chains.DearestPrice(grid.Network.Grid))
            .Concat(feeders.SelectMany(periods => periods.Select(at => Chains.DearestPrice(at.Feeder)))).Append(1).Max();

        problem.AddRamps(Tso, [.. grids.Select(grid => (grid.Network.Grid, grid.Generators))], LastPMw, StepHours);
        List<UnitChain>[] units = [.. chains.Select((own, n) => own.AddTo(problem, feeders[n], Chains.UnmetOverPrice * dearest))];
        var solution = Chains.SolveApart(
            problem, [.. units.SelectMany(own => own).Select(chain => chain.Store).OfType<StoreChain>()], cancellation);
        var perHour = grids.Sum(grid => grid.OutputsAt(solution).Sum(output => output.CostPerHour))
            + feeders.Sum(periods => periods.Sum(at => at.Feeder.CostPerHour(at.Outputs.At(solution))));
        return new Solved(solution, perHour, grids, units);
    }

    private static Feeder Held(Feeder feeder, Func<int, double?> heldMw) =>
        feeder.WithUnits((unit, k) => heldMw(k) is { } mw ? unit.Within(mw, mw) : unit);

    /// <summary>The cost is summed over the periods; the grids are by period, and the units by DSO.</summary>
    private sealed record Solved(Solution Solution, double CostPerHour, TransmissionModel[] Grids, List<UnitChain>[] Units);
}
