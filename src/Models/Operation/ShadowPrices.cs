using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.ReducedSpace;

namespace FlexSim.Models.Operation;

/// <summary>What one more MVA or per unit of each binding limit would save per hour. They are an optimum's multipliers.</summary>
internal static class ShadowPrices
{
    /// <summary>
    /// The share of its rating within which an optimum's flow counts as on it; a tenth of that in pu for a voltage.
    /// </summary>
    private const double Touching = 1e-3;

    /// <summary>
    /// The same for a dispatch, which an offer keeps a little inside its limits. Further away, a limit that the optimum at the
    /// prices touches is not what held this dispatch back.
    /// </summary>
    private const double Near = 0.05;

    /// <summary>Per MVA, and per hundredth of a pu: below this a multiplier is the solver's rounding.</summary>
    private const double LeastPrice = 1e-4;

    /// <summary>Of a network at an optimum of its problem.</summary>
    public static List<BindingLimit> Of(Network network, Solution optimum, GridState state)
    {
        // The Lagrangian's slope in a voltage is what its bound holds against. A rating's row falls by 1 for each unit of the
        // rating, and by v² where it limits the current.
        var slopes = optimum.Sensitivities();
        var ofBranches = network.Ratings.Select(end => new BindingLimit(
            LimitKind.Branch,
            end.Branch,
            optimum.Multipliers[end.Row] / network.BaseMva
                * (network.Grid.Branches[end.Branch].LimitsCurrent ? Math.Pow(optimum[end.Node.Magnitude], 2) : 1)));
        var ofBuses = from bus in network.Nodes.Index()
                      where bus.Item is not null
                      let slope = slopes[bus.Item!.Value.Magnitude]
                      select new BindingLimit(
                          slope < 0 ? LimitKind.UpperVoltage : LimitKind.LowerVoltage, bus.Index, Math.Abs(slope));
        return Priced(ofBranches.Concat(ofBuses), Reached(network.Grid, state, Touching));
    }

    /// <summary>
    /// Of a feeder that buys and sells freely at the nodal prices, at its dispatch's PCC voltage. The dispatch's own multipliers
    /// will not do: it holds p and q, so a line that limits the export would have any price at all.
    /// </summary>
    /// <returns>If that optimum is not found, the limits that the dispatch touches, with a price of NaN.</returns>
    public static List<BindingLimit> Of(Feeder feeder, DispatchResult dispatch, NodalPrice price, CancellationToken cancellation)
    {
        if (dispatch.State is not { } state || !feeder.Units.Any(unit => ControlSpace.CanMove(unit.Capability)))
        {
            return [];
        }

        var near = Reached(feeder.Grid, state, Near).Where(IsInner).ToList();
        var voltagePu = Math.Clamp(dispatch.Delivered.V, feeder.Pcc.MinVoltagePu, feeder.Pcc.MaxVoltagePu);
        var found = near.Count == 0
            ? []
            : ByReducedSolver(feeder, dispatch.Outputs, voltagePu, price) ?? ByIpopt(feeder, voltagePu, price, cancellation);
        return found is null ? [.. Reached(feeder.Grid, state, Touching).Where(IsInner)] : Priced(found, near);

        bool IsInner(BindingLimit limit) =>
            limit.Kind == LimitKind.Branch || feeder.Grid.Buses[limit.Position].Type != BusType.Reference;
    }

    /// <summary>A branch comes once for each end. Null if the solver does not settle.</summary>
    public static List<BindingLimit>? ByReducedSolver(
        Feeder feeder, IReadOnlyList<Power> start, double voltagePu, NodalPrice price)
    {
        var model = new ReducedModel(feeder);
        var solver = new ReducedSolver(model) { Accuracy = Accuracy.Dispatch };
        var scale = Math.Max(model.CostScale, model.ScaleMva * double.Hypot(price.PerMwh, price.PerMvarh));
        var goal = Goal.Priced(
            new PccPoint(price.PerMwh, price.PerMvarh, 0), new(0, 0, voltagePu), new(0, 0, double.PositiveInfinity), scale);
        return solver.Start(start, voltagePu) && solver.Solve(goal) == SolveOutcome.Solved ? solver.LimitPrices(scale) : null;
    }

    public static List<BindingLimit>? ByIpopt(Feeder feeder, double voltagePu, NodalPrice price, CancellationToken cancellation)
    {
        var problem = new Problem();
        var model = new FeederModel(problem, feeder, dso: null);
        model.AddUnitCosts();
        model.HoldVoltage(voltagePu);
        problem.AddLinear(Problem.Objective, model.Export.P, -price.PerMwh * model.Export.BaseMva);
        problem.AddLinear(Problem.Objective, model.Export.Q, -price.PerMvarh * model.Export.BaseMva);
        var solution = Solver.Solve(problem, cancellation);
        return solution.Status == SolveStatus.Optimal ? Of(model.Network, solution, model.Network.StateAt(solution)) : null;
    }

    /// <summary>The reached limits that have a price, in their order. The two ends of a branch add up.</summary>
    private static List<BindingLimit> Priced(IEnumerable<BindingLimit> prices, IEnumerable<BindingLimit> reached)
    {
        var byLimit = prices.ToLookup(limit => (limit.Kind, limit.Position), limit => limit.ShadowPrice);
        return
        [
            .. reached.Select(limit => limit with { ShadowPrice = byLimit[(limit.Kind, limit.Position)].Sum() })
                .Where(limit => limit.ShadowPrice * (limit.Kind == LimitKind.Branch ? 1 : 0.01) > LeastPrice),
        ];
    }

    /// <summary>
    /// The limits that a state comes within a margin of. A bus with only one voltage has a setting and no limit.
    /// </summary>
    private static IEnumerable<BindingLimit> Reached(Grid grid, GridState state, double margin)
    {
        for (var k = 0; k < grid.Branches.Count; k++)
        {
            if (state.FlowMva(k) >= (1 - margin) * grid.Branches[k].RatingMva)
            {
                yield return new BindingLimit(LimitKind.Branch, k, double.NaN);
            }
        }

        foreach (var (k, bus) in grid.Buses.Index()
            .Where(bus => bus.Item.InService && bus.Item.MaxVoltagePu - bus.Item.MinVoltagePu > Problem.NoWidth))
        {
            if (state.VoltagePu[k] >= bus.MaxVoltagePu - margin / 10)
            {
                yield return new BindingLimit(LimitKind.UpperVoltage, k, double.NaN);
            }

            if (state.VoltagePu[k] <= bus.MinVoltagePu + margin / 10)
            {
                yield return new BindingLimit(LimitKind.LowerVoltage, k, double.NaN);
            }
        }
    }
}
