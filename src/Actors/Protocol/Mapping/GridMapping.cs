using FlexSim.Models.Grids;

namespace FlexSim.Actors.Protocol;

/// <summary>Grids and units to and from their stored form, without loss.</summary>
internal static class GridMapping
{
    public static GridData ToData(this Grid grid) => new()
    {
        BaseMva = grid.BaseMva,
        Buses = { grid.Buses.Select(ToData) },
        Branches = { grid.Branches.Select(ToData) },
        Generators = { grid.Generators.Select(ToData) },
    };

    public static Grid ToModel(this GridData grid) => new(
        grid.BaseMva, [.. grid.Buses.Select(ToModel)], [.. grid.Branches.Select(ToModel)], [.. grid.Generators.Select(ToModel)]);

    public static BusData ToData(this Bus bus)
    {
        var data = new BusData
        {
            Number = bus.Number,
            Name = bus.Name,
            Place = { bus.Place is var (x, y) ? [x, y] : Array.Empty<double>() },
            CurrentLoad = { UnlessZero(bus.CurrentLoad) },
            ImpedanceLoad = { UnlessZero(bus.ImpedanceLoad) },
            FixedCurrentLoad = { UnlessZero(bus.FixedCurrentLoad) },
            Type = (int)bus.Type,
            LoadMw = bus.LoadMw,
            LoadMvar = bus.LoadMvar,
            FixedInjectionMw = bus.FixedInjectionMw,
            FixedInjectionMvar = bus.FixedInjectionMvar,
            ShuntMw = bus.ShuntMw,
            ShuntMvar = bus.ShuntMvar,
            AngleDeg = bus.AngleDeg,
            BaseKv = bus.BaseKv,
        };
        SetUnless(1, bus.VoltagePu, value => data.VoltagePu = value);
        SetUnless(0.9, bus.MinVoltagePu, value => data.MinVoltagePu = value);
        SetUnless(1.1, bus.MaxVoltagePu, value => data.MaxVoltagePu = value);
        return data;
    }

    public static Bus ToModel(this BusData bus) => new(bus.Number, (BusType)bus.Type)
    {
        Name = bus.Name,
        Place = bus.Place is [var x, var y] ? (x, y) : null,
        CurrentLoad = OrZero(bus.CurrentLoad),
        ImpedanceLoad = OrZero(bus.ImpedanceLoad),
        FixedCurrentLoad = OrZero(bus.FixedCurrentLoad),
        LoadMw = bus.LoadMw,
        LoadMvar = bus.LoadMvar,
        FixedInjectionMw = bus.FixedInjectionMw,
        FixedInjectionMvar = bus.FixedInjectionMvar,
        ShuntMw = bus.ShuntMw,
        ShuntMvar = bus.ShuntMvar,
        AngleDeg = bus.AngleDeg,
        BaseKv = bus.BaseKv,
        VoltagePu = bus.HasVoltagePu ? bus.VoltagePu : 1,
        MinVoltagePu = bus.HasMinVoltagePu ? bus.MinVoltagePu : 0.9,
        MaxVoltagePu = bus.HasMaxVoltagePu ? bus.MaxVoltagePu : 1.1,
    };

    public static BranchData ToData(this Branch branch)
    {
        var data = new BranchData
        {
            FromBus = branch.FromBus,
            ToBus = branch.ToBus,
            Name = branch.Name,
            LimitsCurrent = branch.LimitsCurrent,
            ResistancePu = branch.ResistancePu,
            ReactancePu = branch.ReactancePu,
            ChargingPu = branch.ChargingPu,
            ConductancePu = branch.ConductancePu,
            ShiftDeg = branch.ShiftDeg,
            OutOfService = !branch.InService,
        };
        SetUnless(double.PositiveInfinity, branch.RatingMva, value => data.RatingMva = value);
        SetUnless(1, branch.TapRatio, value => data.TapRatio = value);
        SetUnless(double.NegativeInfinity, branch.MinAngleDeg, value => data.MinAngleDeg = value);
        SetUnless(double.PositiveInfinity, branch.MaxAngleDeg, value => data.MaxAngleDeg = value);
        return data;
    }

    public static Branch ToModel(this BranchData branch) => new(branch.FromBus, branch.ToBus)
    {
        Name = branch.Name,
        LimitsCurrent = branch.LimitsCurrent,
        ResistancePu = branch.ResistancePu,
        ReactancePu = branch.ReactancePu,
        ChargingPu = branch.ChargingPu,
        ConductancePu = branch.ConductancePu,
        ShiftDeg = branch.ShiftDeg,
        RatingMva = branch.HasRatingMva ? branch.RatingMva : double.PositiveInfinity,
        TapRatio = branch.HasTapRatio ? branch.TapRatio : 1,
        MinAngleDeg = branch.HasMinAngleDeg ? branch.MinAngleDeg : double.NegativeInfinity,
        MaxAngleDeg = branch.HasMaxAngleDeg ? branch.MaxAngleDeg : double.PositiveInfinity,
        InService = !branch.OutOfService,
    };

    public static GeneratorData ToData(this Generator generator) => new()
    {
        Name = generator.Name,
        Bus = generator.Bus,
        PMw = generator.PMw,
        QMvar = generator.QMvar,
        VoltagePu = generator.VoltagePu,
        MinPMw = generator.MinPMw,
        MaxPMw = generator.MaxPMw,
        MinQMvar = generator.MinQMvar,
        MaxQMvar = generator.MaxQMvar,
        Edges = { generator.Edges.SelectMany(edge => new[] { edge.P, edge.Q, edge.Limit }) },
        ActiveCost = generator.ActiveCost.ToData(),
        ReactiveCost = generator.ReactiveCost.ToData(),
        OutOfService = !generator.InService,
    };

    public static Generator ToModel(this GeneratorData generator) => new(generator.Name, generator.Bus)
    {
        PMw = generator.PMw,
        QMvar = generator.QMvar,
        VoltagePu = generator.VoltagePu,
        MinPMw = generator.MinPMw,
        MaxPMw = generator.MaxPMw,
        MinQMvar = generator.MinQMvar,
        MaxQMvar = generator.MaxQMvar,
        Edges = [.. generator.Edges.Chunk(3).Select(edge => new HalfPlane(edge[0], edge[1], edge[2]))],
        ActiveCost = generator.ActiveCost.ToModel(),
        ReactiveCost = generator.ReactiveCost.ToModel(),
        InService = !generator.OutOfService,
    };

    public static UnitData ToData(this Unit unit) => new()
    {
        Name = unit.Name,
        Bus = unit.Bus,
        Capability = unit.Capability.ToData(),
        ActiveCost = unit.ActiveCost.ToData(),
        ReactiveCost = unit.ReactiveCost.ToData(),
        OwnActiveCost = unit.OwnActiveCost?.ToData(),
    };

    public static Unit ToModel(this UnitData unit) => new(unit.Name, unit.Bus, unit.Capability.ToModel())
    {
        ActiveCost = unit.ActiveCost.ToModel(),
        ReactiveCost = unit.ReactiveCost.ToModel(),
        OwnActiveCost = unit.OwnActiveCost?.ToModel(),
    };

    public static CapabilityData ToData(this Capability capability)
    {
        var data = new CapabilityData { Vertices = { capability.Vertices.Flatten() } };
        SetUnless(double.PositiveInfinity, capability.RadiusMva, value => data.RadiusMva = value);
        return data;
    }

    public static Capability ToModel(this CapabilityData capability) =>
        new(capability.Vertices.ToPowers(), capability.HasRadiusMva ? capability.RadiusMva : double.PositiveInfinity);

    public static CostData ToData(this CostCurve cost) => new()
    {
        Coefficients = { cost.Coefficients },
        Lines = { cost.Lines.SelectMany(line => new[] { line.Intercept, line.Slope }) },
    };

    public static CostCurve ToModel(this CostData cost) =>
        new([.. cost.Coefficients], [.. cost.Lines.Chunk(2).Select(line => (line[0], line[1]))]);

    /// <summary>Keeps what the tables show of a state, in single precision.</summary>
    public static GridStateData ToData(this GridState state) => new()
    {
        VoltagePu = { state.VoltagePu.Select(voltage => (float)voltage) },
        FlowMva = { state.FromFlows.Select((_, branch) => (float)state.FlowMva(branch)) },
        LossesMw = state.LossesMw,
    };

    /// <summary>MW, Mvar, MW, …</summary>
    public static IEnumerable<double> Flatten(this IEnumerable<Power> powers) =>
        powers.SelectMany(power => new[] { power.PMw, power.QMvar });

    public static Power[] ToPowers(this IEnumerable<double> flat) =>
        [.. flat.Chunk(2).Select(pair => new Power(pair[0], pair[1]))];

    private static double[] UnlessZero(Power power) => power == default ? [] : [power.PMw, power.QMvar];

    private static Power OrZero(IReadOnlyList<double> pair) => pair is [var p, var q] ? new Power(p, q) : default;

    private static void SetUnless(double usual, double value, Action<double> set)
    {
        if (value != usual)
        {
            set(value);
        }
    }
}
