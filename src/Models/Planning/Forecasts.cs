using System.Runtime.CompilerServices;

namespace FlexSim.Models.Planning;

/// <summary>Plans as their operators expect them. A plan without forecasts comes back as the very same object.</summary>
internal static class Forecasts
{
    private static readonly ConditionalWeakTable<DsoPlan, DsoPlan> ExpectedPlans = [];

    /// <summary>Replaces a series, whose values may lie from 0 to <paramref name="most"/> if that is given.</summary>
    private delegate Series Change(Series series, double? most);

    /// <summary>What a DSO offers and plans from: every forecast in place of what happens, less its reserve.</summary>
    public static DsoPlan Expected(this DsoPlan plan) => ExpectedPlans.GetValue(plan, static plan =>
    {
        var (forecast, kept) = (plan.Forecast(), 1 - plan.Offer.Reserve);
        return kept == 1 || plan.Units.All(unit => unit.Availability is null) ? forecast : forecast with
        {
            Units = [.. forecast.Units.Select(unit => unit.Availability is not { } shares ? unit : unit with
            {
                Availability = new Series([.. shares.Values.Select(share => kept * share)]),
            })],
        };
    });

    /// <summary>Whether anything can turn out otherwise than the DSO offered it.</summary>
    public static bool CanErr(this DsoPlan plan) => !ReferenceEquals(plan.Expected(), plan);

    public static DsoPlan Forecast(this DsoPlan plan) => Changed(plan, Map, Foretold);

    public static TsoPlan Forecast(this TsoPlan plan) => Changed(plan, Map, Foretold);

    /// <summary>With each forecast that is given by its errors drawn from a seed.</summary>
    public static DsoPlan Drawn(this DsoPlan plan, long seed, string owner) => Changed(plan, Map, Draw(seed, owner));

    public static TsoPlan Drawn(this TsoPlan plan, long seed, string owner) => Changed(plan, Map, Draw(seed, owner));

    private static Series Foretold(Series series, double? most) =>
        series.Forecast is not { } forecast ? series : most is null ? forecast : forecast.Clamped(0, most.Value);

    /// <summary>A profile that many buses or units follow is drawn once.</summary>
    private static Change Draw(long seed, string owner)
    {
        Dictionary<Series, Series> drawn = [];
        return (series, _) => series.Errors is not { } errors ? series
            : drawn.GetValueOrDefault(series) ?? (drawn[series] = series.Expecting(errors.Draw(series, seed, owner)));
    }

    private static T Changed<T>(T plan, Func<T, Change, T> map, Change change)
    {
        var any = false;
        var changed = map(plan, (series, most) =>
        {
            var other = change(series, most);
            any |= !ReferenceEquals(other, series);
            return other;
        });
        return any ? changed : plan;
    }

    private static DsoPlan Map(DsoPlan plan, Change change) => plan with
    {
        Network = Map(plan.Network, change),
        Units = [.. plan.Units.Select(unit => unit with
        {
            Availability = Map(unit.Availability, change, 1),
            Connected = Map(unit.Connected, change, 1),
            Cost = Map(unit.Cost, change),
            Storage = unit.Storage is not { } store ? null : store with
            {
                DrainMw = Map(store.DrainMw, change, double.PositiveInfinity),
                MinMwh = Map(store.MinMwh, change, store.CapacityMwh),
                ValuePerMwh = Map(store.ValuePerMwh, change, null),
            },
        })],
    };

    private static TsoPlan Map(TsoPlan plan, Change change) => new(
        Map(plan.Network, change),
        [.. plan.Generators.Select(
            at => at with { Availability = Map(at.Availability, change, 1), Cost = Map(at.Cost, change) })]);

    private static GridPlan Map(GridPlan plan, Change change) => plan with
    {
        Load = change(plan.Load, null),
        BusLoads = plan.BusLoads.ToDictionary(load => load.Key, load => change(load.Value, null)),
    };

    private static CostPlan? Map(CostPlan? cost, Change change) =>
        cost is null ? null : new(change(cost.A, double.PositiveInfinity), change(cost.B, null), change(cost.C, null));

    private static Series? Map(Series? series, Change change, double? most) => series is null ? null : change(series, most);
}
