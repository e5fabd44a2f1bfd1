using FlexSim.Models.Grids;
using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Planning;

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

    private ForesightResult Solve(
        IReadOnlyList<PlacedPlan> dsos, string subject, CancellationToken cancellation,
        Func<int, int, int, double?>? heldMw = null)
    {
        var problem = new Problem();
        TransmissionModel[] grids = [.. Span.Periods.Select(period => new TransmissionModel(Tso.GridAt(period), problem))];
        if (dsos.FirstOrDefault(dso => grids.Any(grid => grid.Network.NodeAt(dso.PccBus) is null)) is { } stranded)
        {
            return new ForesightResult(Diagnosis.CutOff(stranded.Dso), double.NaN, 0);
        }

        var feeders = dsos.Select((dso, n) => grids.Select((grid, t) =>
        {
            var feeder = Held(dso.Plan.Stateless(Span.First + t), unit => heldMw?.Invoke(n, t, unit));
            return (Feeder: feeder, Outputs: grid.AddFeeder(new PlacedFeeder(dso.Dso, dso.PccBus, feeder)).Units);
        }).ToList()).ToList();
        var dearest = grids.Select(grid => Chains.DearestPrice(grid.Network.Grid))
            .Concat(feeders.SelectMany(periods => periods.Select(at => Chains.DearestPrice(at.Feeder)))).Append(1).Max();

        problem.AddRamps(Tso, [.. grids.Select(grid => (grid.Network.Grid, grid.Generators))], LastPMw, StepHours);
        var stores = dsos.SelectMany((dso, n) => new UnitChains(dso.Dso, dso.Plan, dso.States, Span, StepHours)
            .AddTo(problem, feeders[n], Chains.UnmetOverPrice * dearest))
            .Select(chain => chain.Store).OfType<StoreChain>().ToList();

        var solution = Chains.SolveApart(problem, stores, cancellation);
        var perHour = grids.Sum(grid => grid.OutputsAt(solution).Sum(output => output.CostPerHour))
            + feeders.Sum(periods => periods.Sum(at => at.Feeder.CostPerHour(at.Outputs.At(solution))));
        return solution.Status == SolveStatus.Optimal
            ? new ForesightResult(null, perHour * StepHours, stores.Sum(store => store.EndWorth(solution)))
            : new ForesightResult(Diagnosis.Of(solution, subject), double.NaN, 0);
    }

    private static Feeder Held(Feeder feeder, Func<int, double?> heldMw) =>
        feeder.WithUnits((unit, k) => heldMw(k) is { } mw ? unit.Within(mw, mw) : unit);
}
