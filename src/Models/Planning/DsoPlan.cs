using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <param name="CapacityMwh">The most that it holds.</param>
/// <param name="InitialMwh">What it holds before the first period.</param>
/// <param name="Efficiency">The share kept each way, charging and discharging.</param>
internal sealed record Storage(double CapacityMwh, double InitialMwh, double Efficiency);

/// <param name="Unit">The unit at its full capability.</param>
internal sealed record UnitPlan(Unit Unit)
{
    /// <summary>p ≤ availability × the largest p; null for a unit that does not depend on the weather.</summary>
    public Series? Availability { get; init; }

    /// <summary>Replaces the unit's own active cost.</summary>
    public CostPlan? Cost { get; init; }

    public Storage? Storage { get; init; }

    public double? RampMwPerHour { get; init; }

    public IReadOnlyList<PeriodRange> Outages { get; init; } = [];
}

/// <summary>What a DSO carries from one period to the next, by unit.</summary>
/// <param name="StoredMwh">The energy held; 0 without storage.</param>
/// <param name="LastPMw">The last period's output; null where no ramp limit applies to the coming period.</param>
internal sealed record UnitStates(IReadOnlyList<double> StoredMwh, IReadOnlyList<double?> LastPMw);

/// <summary>All of a DSO's private inputs, resolved for every period.</summary>
/// <param name="Network">Its grid, in the form that <see cref="Feeder"/> asks for.</param>
/// <param name="Units">Its units, the case's own generators included.</param>
/// <param name="Offer">How it makes offers.</param>
internal sealed record DsoPlan(GridPlan Network, IReadOnlyList<UnitPlan> Units, OfferSettings Offer)
{
    /// <summary>The periods in which it sends no offer.</summary>
    public IReadOnlyList<PeriodRange> Silences { get; init; } = [];

    public UnitStates InitialStates => new([.. Units.Select(unit => unit.Storage?.InitialMwh ?? 0)], new double?[Units.Count]);

    /// <summary>The feeder in a period: profiles and outages applied, capabilities narrowed by energy and ramps.</summary>
    public Feeder FeederAt(int period, UnitStates states, double stepHours) => throw new NotImplementedException();

    /// <summary>The states after a period with these outputs, or with null after one in which the DSO did not dispatch.</summary>
    public UnitStates Advance(int period, UnitStates states, IReadOnlyList<Power>? outputs, double stepHours) =>
        throw new NotImplementedException();

    /// <summary>The outputs without coordination, for the baseline.</summary>
    public IReadOnlyList<Power> UncoordinatedOutputs(Feeder feeder) => throw new NotImplementedException();
}
