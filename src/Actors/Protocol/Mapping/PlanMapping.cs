using FlexSim.Models.Flexibility;
using FlexSim.Models.Planning;
using Google.Protobuf.Collections;

namespace FlexSim.Actors.Protocol;

/// <summary>Resolved inputs to and from their stored form, without loss.</summary>
internal static class PlanMapping
{
    public static DsoPlanData ToData(this DsoPlan plan)
    {
        var table = new SeriesTable();
        return new DsoPlanData
        {
            Network = ToData(plan.Network, table),
            Units = { plan.Units.Select(unit => ToData(unit, table)) },
            Offer = plan.Offer.ToData(),
            Silences = { plan.Silences.Select(ToData) },
            Taps = { plan.Taps.Select(tap => tap.ToData()) },
            Series = { table.Listed },
        };
    }

    public static DsoPlan ToModel(this DsoPlanData plan)
    {
        var series = Read(plan.Series);
        return new DsoPlan(
            ToModel(plan.Network, series), [.. plan.Units.Select(unit => ToModel(unit, series))], ToModel(plan.Offer))
        {
            Silences = [.. plan.Silences.Select(ToModel)],
            Taps = [.. plan.Taps.Select(tap => tap.ToModel())],
        };
    }

    public static TsoPlanData ToData(this TsoPlan plan)
    {
        var table = new SeriesTable();
        return new TsoPlanData
        {
            Network = ToData(plan.Network, table),
            Generators = { plan.Generators.Select(generator => ToData(generator, table)) },
            Series = { table.Listed },
        };
    }

    public static TsoPlan ToModel(this TsoPlanData plan)
    {
        var series = Read(plan.Series);
        var generators = plan.Generators.Select(generator => new GeneratorPlan(generator.Generator)
        {
            Availability = series[generator.AvailabilitySeries],
            Cost = ToModel(generator.Cost, series),
            RampMwPerHour = generator.HasRampMwPerHour ? generator.RampMwPerHour : null,
            Outages = [.. generator.Outages.Select(ToModel)],
        });
        return new TsoPlan(ToModel(plan.Network, series), [.. generators]);
    }

    public static UnitStatesData ToData(this UnitStates states) => new()
    {
        StoredMwh = { states.StoredMwh },
        LastPMw = { states.LastPMw.Select(p => p ?? double.NaN) },
        TapPositions = { states.TapPositions },
        BaselineMwh = { states.BaselineMwh },
    };

    public static UnitStates ToModel(this UnitStatesData states) =>
        new([.. states.StoredMwh], [.. states.LastPMw.Select(Known)])
        {
            TapPositions = [.. states.TapPositions],
            BaselineMwh = [.. states.BaselineMwh],
        };

    public static double? Known(double number) => double.IsNaN(number) ? null : number;

    public static void SetIfAny<T>(T? value, Action<T> set)
        where T : struct
    {
        if (value is { } given)
        {
            set(given);
        }
    }

    public static OfferSettingsData ToData(this OfferSettings settings)
    {
        var data = new OfferSettingsData
        {
            Method = (int)settings.Method,
            Solver = (int)settings.Solver,
            Degree = settings.Degree,
            CostModel = (int)settings.CostModel,
            Gammas = { settings.Gammas },
            Targets = { settings.Targets },
            Reserve = settings.Reserve,
        };
        SetIfAny(settings.Bbps, count => data.Bbps = count);
        SetIfAny(settings.Fds, count => data.Fds = count);
        SetIfAny(settings.CostSamples, count => data.CostSamples = count);
        SetIfAny(settings.Focuses ? null : (bool?)false, focus => data.Focus = focus);
        return data;
    }

    private static OfferSettings ToModel(OfferSettingsData settings) => new()
    {
        Method = (OfferMethod)settings.Method,
        Solver = (SolverKind)settings.Solver,
        Bbps = settings.HasBbps ? settings.Bbps : null,
        Fds = settings.HasFds ? settings.Fds : null,
        CostSamples = settings.HasCostSamples ? settings.CostSamples : null,
        Focuses = !settings.HasFocus || settings.Focus,
        Reserve = settings.Reserve,
        Degree = settings.Degree,
        CostModel = (CostModelKind)settings.CostModel,
        Gammas = [.. settings.Gammas],
        Targets = [.. settings.Targets],
    };

    private static GridPlanData ToData(GridPlan plan, SeriesTable table) => new()
    {
        Grid = plan.Grid.ToData(),
        LoadSeries = table.NumberOf(plan.Load),
        BusLoads =
        {
            plan.BusLoads.OrderBy(load => load.Key)
                .Select(load => new BusLoadData { Bus = load.Key, FactorSeries = table.NumberOf(load.Value) }),
        },
        CaseLoads =
        {
            plan.CaseLoads.Select(load => new ProfiledLoadData
            {
                Bus = load.Bus,
                PMw = load.Power.PMw,
                QMvar = load.Power.QMvar,
                ActiveSeries = table.NumberOf(load.Active),
                ReactiveSeries = table.NumberOf(load.Reactive),
            }),
        },
        Outages =
        {
            plan.Outages.Select(outage => new BranchOutageData { Branch = outage.Branch, Periods = ToData(outage.Periods) }),
        },
    };

    private static GridPlan ToModel(GridPlanData plan, Series?[] series) => new(plan.Grid.ToModel())
    {
        Load = series[plan.LoadSeries]!,
        BusLoads = plan.BusLoads.ToDictionary(load => load.Bus, load => series[load.FactorSeries]!),
        CaseLoads = [.. plan.CaseLoads.Select(load =>
            new ProfiledLoad(load.Bus, new(load.PMw, load.QMvar), series[load.ActiveSeries]!, series[load.ReactiveSeries]!))],
        Outages = [.. plan.Outages.Select(outage => new BranchOutage(outage.Branch, ToModel(outage.Periods)))],
    };

    private static UnitPlanData ToData(UnitPlan plan, SeriesTable table)
    {
        var data = new UnitPlanData
        {
            Unit = plan.Unit.ToData(),
            AvailabilitySeries = table.NumberOf(plan.Availability),
            Cost = ToData(plan.Cost, table),
            Storage = plan.Storage is { } storage ? ToData(storage, table) : null,
            ConnectedSeries = table.NumberOf(plan.Connected),
            Outages = { plan.Outages.Select(ToData) },
        };
        SetIfAny(plan.RampMwPerHour, ramp => data.RampMwPerHour = ramp);
        return data;
    }

    private static UnitPlan ToModel(UnitPlanData plan, Series?[] series) => new(plan.Unit.ToModel())
    {
        Availability = series[plan.AvailabilitySeries],
        Cost = ToModel(plan.Cost, series),
        Storage = plan.Storage is { } storage ? ToModel(storage, series) : null,
        Connected = series[plan.ConnectedSeries],
        RampMwPerHour = plan.HasRampMwPerHour ? plan.RampMwPerHour : null,
        Outages = [.. plan.Outages.Select(ToModel)],
    };

    private static StorageData ToData(Storage storage, SeriesTable table)
    {
        var data = new StorageData
        {
            CapacityMwh = storage.CapacityMwh,
            InitialMwh = storage.InitialMwh,
            Efficiency = storage.Efficiency,
            DrainSeries = table.NumberOf(storage.DrainMw),
            MinSeries = table.NumberOf(storage.MinMwh),
            ValueSeries = table.NumberOf(storage.ValuePerMwh),
            LastPeriod = storage.LastPeriod,
        };
        SetIfAny(storage.FinalMwh, mwh => data.FinalMwh = mwh);
        return data;
    }

    private static Storage ToModel(StorageData data, Series?[] series) => new(data.CapacityMwh, data.InitialMwh, data.Efficiency)
    {
        DrainMw = series[data.DrainSeries],
        MinMwh = series[data.MinSeries],
        FinalMwh = data.HasFinalMwh ? data.FinalMwh : null,
        ValuePerMwh = series[data.ValueSeries],
        LastPeriod = data.LastPeriod,
    };

    private static GeneratorPlanData ToData(GeneratorPlan plan, SeriesTable table)
    {
        var data = new GeneratorPlanData
        {
            Generator = plan.Generator,
            AvailabilitySeries = table.NumberOf(plan.Availability),
            Cost = ToData(plan.Cost, table),
            Outages = { plan.Outages.Select(ToData) },
        };
        SetIfAny(plan.RampMwPerHour, ramp => data.RampMwPerHour = ramp);
        return data;
    }

    private static CostPlanData? ToData(CostPlan? cost, SeriesTable table) => cost is null
        ? null
        : new() { ASeries = table.NumberOf(cost.A), BSeries = table.NumberOf(cost.B), CSeries = table.NumberOf(cost.C) };

    private static CostPlan? ToModel(CostPlanData? cost, Series?[] series) =>
        cost is null ? null : new(series[cost.ASeries]!, series[cost.BSeries]!, series[cost.CSeries]!);

    private static PeriodsData ToData(PeriodRange range) => new() { First = range.First, Last = range.Last };

    private static PeriodRange ToModel(PeriodsData range) => new(range.First, range.Last);

    private static Series?[] Read(RepeatedField<SeriesData> listed) =>
        [null, .. listed.Select(series =>
            new Series([.. series.Values]).Expecting(series.Forecast.Count == 0 ? null : new Series([.. series.Forecast])))];

    /// <summary>Lists equal series once: a year of one profile may drive hundreds of buses.</summary>
    private sealed class SeriesTable
    {
        private readonly Dictionary<SeriesData, int> numbers = [];

        public List<SeriesData> Listed { get; } = [];

        public int NumberOf(Series? series)
        {
            if (series is null)
            {
                return 0;
            }

            var data = new SeriesData { Values = { series.Values }, Forecast = { series.Forecast?.Values ?? [] } };
            if (numbers.TryAdd(data, Listed.Count + 1))
            {
                Listed.Add(data);
                return Listed.Count;
            }

            return numbers[data];
        }
    }
}
