using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Scheduling;

/// <summary>Step 1 of an outlook: a DSO sums up each coming period in a few corners, and its stores as one.</summary>
internal static class OutlookMaker
{
    /// <summary>More corners give the TSO truer prices, for a solve and twelve bytes each.</summary>
    private const int MostCorners = 8;

    /// <summary>A chord that is at most this share of price × range above the merit order needs no corner.</summary>
    private const double Straight = 1e-3;

    /// <summary>The reactive price at which the arms are taken, as a share of the active one.</summary>
    private const double ReactiveShare = 0.1;

    /// <summary>What stands for the price where no unit has a cost.</summary>
    private const double AnyPrice = 1;

    public static FeederOutlook Make(UnitChains chains, CancellationToken cancellation)
    {
        var plan = chains.Plan;
        int[] stores = [.. Enumerable.Range(0, plan.Units.Count).Where(k => plan.Units[k].Storage is not null)];
        var pcc = plan.Network.Grid.Buses.First(bus => bus.Type == BusType.Reference);
        PeriodOutlook[] periods =
        [
            .. chains.Span.Periods.Select(period => plan.IsSilent(period)
                ? new([], [])
                : Expect(WithinCapacity(chains, period).WithReach(chains, period).Stretched(cancellation), stores, cancellation)),
        ];
        return new FeederOutlook((pcc.MinVoltagePu, pcc.MaxVoltagePu), periods, stores.Length == 0 ? null : Pool(chains, stores));
    }

    /// <summary>No store gives or takes more in a period than it holds.</summary>
    private static Feeder WithinCapacity(UnitChains chains, int period) => chains.Plan.Stateless(period).WithUnits((unit, k) =>
        chains.Plan.Units[k].Storage is { } store
            ? unit.Within(
                store.Range(period, 0, chains.StepHours).MinMw, store.Range(period, store.CapacityMwh, chains.StepHours).MaxMw)
            : unit);

    private static PeriodOutlook Expect(Feeder free, int[] stores, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var idle = free.WithUnits((unit, k) => stores.Contains(k) ? unit.Within(0, 0) : unit);
        var dearest = Chains.DearestPrice(free) is > 0 and var price ? price : AnyPrice;
        var solver = FastRegionSolver.Of(idle, cancellation);
        var corners = MeritOrder(solver, 2 * dearest, stores, out var usual);
        var outlook = new PeriodOutlook(corners, corners.Count == 0 ? [] : Arms(solver, usual > 0 ? usual : dearest, stores));
        if (stores.Length == 0)
        {
            return outlook;
        }

        solver = FastRegionSolver.Of(free, cancellation);
        if (solver.Extreme(new(-1, 0, 0)) is not { } least || solver.Extreme(new(1, 0, 0)) is not { } most)
        {
            return outlook;
        }

        // A feeder that cannot do without its stores tells of itself as if it could, and its range of export forces the pool.
        if (corners.Count == 0 && solver.Priced(default, default, default) is { } cheapest)
        {
            outlook = new PeriodOutlook([CornerOf(cheapest, stores)], []);
        }

        Unit[] units = [.. stores.Select(k => free.Units[k])];
        var widthMw = Math.Max(1e-9, units.Sum(Width));
        return outlook with
        {
            Export = (least.Point.P, most.Point.P),
            Pool = (units.Sum(unit => unit.Capability.MinPMw), units.Sum(unit => unit.Capability.MaxPMw)),

            // The stores are taken to share the pool's output by their sizes.
            PoolCost = CostCurve.Quadratic(
                units.Sum(unit => Math.Max(0, unit.ActiveCost.Polynomial(0).Curvature) / 2 * Math.Pow(Width(unit) / widthMw, 2)),
                units.Sum(unit => unit.ActiveCost.Polynomial(0).Slope * Width(unit) / widthMw),
                0),
        };

        static double Width(Unit unit) => unit.Capability.MaxPMw - unit.Capability.MinPMw;
    }

    private static Corner CornerOf(RegionSample sample, int[] stores) =>
        new(sample.Point.P - stores.Sum(k => sample.Outputs[k].PMw), sample.Point.Q, sample.Value);

    /// <summary>
    /// The optima at a price above every cost and at the lowest that matters, then at the slope of whichever chord could lie
    /// furthest above the curve. The usual price is the slope from the one end to the other.
    /// </summary>
    private static List<Corner> MeritOrder(FastRegionSolver solver, double highest, int[] stores, out double usual)
    {
        List<(double Price, Corner At)> known = [];
        usual = 0;
        if (Solve(highest) is not { } top || Solve(-highest / 2) is not { } bottom)
        {
            return [];
        }

        known.AddRange([(-highest / 2, bottom), (highest, top)]);
        var rangeMw = top.PMw - bottom.PMw;
        usual = rangeMw > 0 ? Math.Abs(Slope(0)) : 0;
        while (known.Count < MostCorners)
        {
            var k = Enumerable.Range(0, known.Count - 1).MaxBy(Doubt);
            if (!(Doubt(k) > Straight * Math.Max(usual, highest / 100) * rangeMw) || Solve(Slope(k)) is not { } between)
            {
                break;
            }

            known.Insert(k + 1, (Slope(k), between));
        }

        List<Corner> corners = [];
        foreach (var (_, corner) in known)
        {
            if (corners.Count == 0 || corner.PMw - corners[^1].PMw > Straight * Math.Abs(rangeMw))
            {
                corners.Add(corner with { CostPerHour = corner.CostPerHour - bottom.CostPerHour });
            }
        }

        return corners;

        Corner? Solve(double price) =>
            solver.Priced(new PccPoint(price, 0, 0), default, default) is { } sample ? CornerOf(sample, stores) : null;

        double Slope(int k) => (known[k + 1].At - known[k].At).CostPerHour / (known[k + 1].At - known[k].At).PMw;

        // The height of the triangle between a chord and the tangents at its ends.
        double Doubt(int k) =>
            (known[k + 1].At - known[k].At).PMw is > 1e-9 and var widthMw && known[k + 1].Price > known[k].Price
            ? widthMw * (Slope(k) - known[k].Price) * (known[k + 1].Price - Slope(k)) / (known[k + 1].Price - known[k].Price)
            : 0;
    }

    private static List<Corner> Arms(FastRegionSolver solver, double price, int[] stores)
    {
        List<Corner> arms = [];
        var middle = solver.Priced(new PccPoint(price, 0, 0), default, default);
        foreach (var sign in (ReadOnlySpan<int>)[1, -1])
        {
            if (middle is not null
                && solver.Priced(new PccPoint(price, sign * ReactiveShare * price, 0), default, default) is { } end)
            {
                // The active power that the arm loses is counted as a cost, since that grows with its square too.
                var (p, q, cost) = CornerOf(end, stores) - CornerOf(middle, stores);
                arms.Add(new Corner(0, q, Math.Max(0, cost - price * p)));
            }
        }

        return arms;
    }

    /// <summary>The sum of the stores, each between the least and the most that it could hold by then.</summary>
    private static StoreSpan Pool(UnitChains chains, int[] stores)
    {
        var (span, hours) = (chains.Span, chains.StepHours);
        var periods = new StorePeriod[span.Count];
        double capacityMwh = 0, efficiency = 0, endValue = 0;
        foreach (var k in stores)
        {
            var (unit, own) = (chains.Plan.Units[k], chains.StoreOf(k)!);
            var store = unit.Storage!;
            var needs = new Needs(unit, span, hours, period => -Math.Min(0, Range(period).MinPMw), own.Periods[^1].LeastMwh);
            var (lowMwh, highMwh) = (own.StartMwh, own.StartMwh);
            foreach (var (t, period) in span.Periods.Index())
            {
                highMwh = store.After(period, highMwh, Range(period).MinPMw, hours);
                lowMwh = Math.Min(
                    highMwh, Math.Max(needs.FloorMwh(period), store.After(period, lowMwh, Range(period).MaxPMw, hours)));
                var (drainMw, leastMwh, mostMwh) = periods[t];
                periods[t] = new StorePeriod(drainMw + own.Periods[t].DrainMw, leastMwh + lowMwh, mostMwh + highMwh);
            }

            capacityMwh += store.CapacityMwh;
            efficiency += store.CapacityMwh * store.Efficiency;
            endValue += store.CapacityMwh * own.EndValuePerMwh;

            Capability Range(int period) => chains.Plan.IsSilent(period) ? Capability.Off : unit.Stateless(period).Capability;
        }

        var startMwh = stores.Sum(k => chains.States.StoredMwh[k]);
        return capacityMwh > 0 ? new(startMwh, efficiency / capacityMwh, endValue / capacityMwh, periods) : new(0, 1, 0, periods);
    }
}
