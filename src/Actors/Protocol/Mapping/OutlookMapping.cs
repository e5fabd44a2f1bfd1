using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Models.Scheduling;

namespace FlexSim.Actors.Protocol;

/// <summary>Outlooks, plans and guides to and from their stored form. What is sent is in single precision.</summary>
internal static class OutlookMapping
{
    public static OutlookData ToData(this FeederOutlook outlook) => new()
    {
        MinVoltagePu = outlook.VoltagePu.Min,
        MaxVoltagePu = outlook.VoltagePu.Max,
        Periods =
        {
            outlook.Periods.Select((period, t) => new OutlookPeriodData
            {
                Corners = { Singles(period.Corners) },
                Arms = { Singles(period.Arms) },
                Pool = { outlook.Pool?.Periods[t] is var (drain, least, most) ? Singles(period, drain, least, most) : [] },
            }),
        },
        Pool = outlook.Pool is { } pool
            ? new PoolData
            {
                StartMwh = (float)pool.StartMwh,
                Efficiency = (float)pool.Efficiency,
                EndValuePerMwh = (float)pool.EndValuePerMwh,
            }
            : null,
    };

    public static FeederOutlook ToModel(this OutlookData outlook) => new(
        (outlook.MinVoltagePu, outlook.MaxVoltagePu),
        [.. outlook.Periods.Select(ToModel)],
        outlook.Pool is { } pool
            ? new StoreSpan(pool.StartMwh, pool.Efficiency, pool.EndValuePerMwh,
                [.. outlook.Periods.Select(period => new StorePeriod(period.Pool[6], period.Pool[7], period.Pool[8]))])
            : null);

    public static ExpectationsData ToData(this IReadOnlyList<Expectation> expected) => new()
    {
        PMw = { expected.Select(at => (float)at.PMw) },
        VPu = { expected.Select(at => (float)at.VoltagePu) },
        PricePerMwh = { expected.Select(at => (float)at.PricePerMwh) },
        PricePerMvarh = { expected.Select(at => (float)at.PricePerMvarh) },
    };

    public static Expectation[] ToModel(this ExpectationsData expected) =>
        [.. expected.PMw.Select((p, t) =>
            new Expectation(p, expected.VPu[t], expected.PricePerMwh[t], expected.PricePerMvarh[t]))];

    public static Planned ToData(this Schedule schedule) => new()
    {
        Courses =
        {
            schedule.Courses.Select(course => new CourseData
            {
                Position = course.Position,
                PMw = { course.PMw },
                StoredMwh = { course.StoredMwh },
                ValuePerMwh = { course.ValuePerMwh },
            }),
        },
        VoltagePu = { schedule.VoltagePu },
        PricePerMwh = schedule.PricePerMwh,
    };

    public static Schedule ToModel(this Planned planned, int first) =>
        new(first,
            [.. planned.Courses.Select(course => new Course(course.Position, course.PMw, course.StoredMwh, course.ValuePerMwh))])
        {
            VoltagePu = planned.VoltagePu,
            PricePerMwh = planned.PricePerMwh,
        };

    public static Guided ToData(this IReadOnlyList<UnitGuide?> guides)
    {
        var guided = new Guided();
        foreach (var (unit, guide) in guides.Index().Where(guide => guide.Item is not null))
        {
            var data = new GuideData { Unit = unit, MinPMw = guide!.MinMw, MaxPMw = guide.MaxMw, PullPerMw2 = guide.PullPerMw2 };
            PlanMapping.SetIfAny(guide.ValuePerMwh, value => data.ValuePerMwh = value);
            PlanMapping.SetIfAny(guide.PlannedMwh, mwh => data.PlannedMwh = mwh);
            guided.Guides.Add(data);
        }

        return guided;
    }

    public static UnitGuide?[] ToModel(this Guided guided, int units)
    {
        var guides = new UnitGuide?[units];
        foreach (var guide in guided.Guides)
        {
            guides[guide.Unit] = new UnitGuide(guide.MinPMw, guide.MaxPMw)
            {
                ValuePerMwh = guide.HasValuePerMwh ? guide.ValuePerMwh : null,
                PlannedMwh = guide.HasPlannedMwh ? guide.PlannedMwh : null,
                PullPerMw2 = guide.PullPerMw2,
            };
        }

        return guides;
    }

    private static PeriodOutlook ToModel(OutlookPeriodData period)
    {
        var outlook = new PeriodOutlook(Corners(period.Corners), Corners(period.Arms));
        return period.Pool is [var min, var max, var low, var high, var a, var b, ..]
            ? outlook with { Pool = (min, max), Export = (low, high), PoolCost = CostCurve.Quadratic(a, b, 0) }
            : outlook;
    }

    private static Corner[] Corners(IEnumerable<float> flat) => [.. flat.Chunk(3).Select(at => new Corner(at[0], at[1], at[2]))];

    private static IEnumerable<float> Singles(IEnumerable<Corner> corners) =>
        corners.SelectMany(at => new[] { (float)at.PMw, (float)at.QMvar, (float)at.CostPerHour });

    private static float[] Singles(PeriodOutlook period, double drainMw, double leastMwh, double mostMwh)
    {
        var (_, slope, curvature) = period.PoolCost.Polynomial(0);
        var ((min, max), (low, high)) = (period.Pool, period.Export);
        double[] numbers = [min, max, low, high, curvature / 2, slope, drainMw, leastMwh, mostMwh];
        return Array.ConvertAll(numbers, number => (float)number);
    }
}
