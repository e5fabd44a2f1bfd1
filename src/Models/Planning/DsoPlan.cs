using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Models.Planning;

/// <summary>What a DSO carries from one period to the next, by unit.</summary>
/// <param name="StoredMwh">The energy held; 0 without storage.</param>
/// <param name="LastPMw">The last period's output; null where no ramp limit applies to the coming period.</param>
internal sealed record UnitStates(IReadOnlyList<double> StoredMwh, IReadOnlyList<double?> LastPMw)
{
    /// <summary>The position by tap changer; empty for those at the run's start.</summary>
    public IReadOnlyList<int> TapPositions { get; init; } = [];
}

/// <summary>All of a DSO's private inputs, resolved for every period.</summary>
/// <param name="Network">Its grid, in the form that <see cref="Feeder"/> asks for.</param>
/// <param name="Units">Its units, the case's own generators included.</param>
/// <param name="Offer">How it makes offers.</param>
internal sealed record DsoPlan(GridPlan Network, IReadOnlyList<UnitPlan> Units, OfferSettings Offer)
{
    /// <summary>The periods in which it sends no offer.</summary>
    public IReadOnlyList<PeriodRange> Silences { get; init; } = [];

    /// <summary>The tap changers that it operates, each with its settings.</summary>
    public IReadOnlyList<TapChanger> Taps { get; init; } = [];

    public UnitStates InitialStates => new([.. Units.Select(unit => unit.Storage?.InitialMwh ?? 0)], new double?[Units.Count])
    {
        TapPositions = [.. Taps.Select(tap => tap.Position)],
    };

    public bool IsSilent(int period) => Silences.Any(range => range.Contains(period));

    /// <summary>The feeder in a period: profiles and outages applied, capabilities narrowed by energy and ramps.</summary>
    public Feeder FeederAt(int period, UnitStates states, double stepHours)
    {
        var grid = Network.At(period);
        var dark = grid.Buses.Where(bus => !bus.InService).Select(bus => bus.Number).ToHashSet();
        return new Feeder(grid, [.. Units.Select((plan, k) => dark.Contains(plan.Unit.Bus)
            ? plan.Off
            : plan.At(period, states.StoredMwh[k], states.LastPMw[k], stepHours))]).WithTaps(TapsAt(states));
    }

    public IReadOnlyList<TapChanger> TapsAt(UnitStates states) =>
        states.TapPositions.Count == 0 ? Taps : [.. Taps.Zip(states.TapPositions, (tap, at) => tap with { Position = at })];

    /// <summary>
    /// The states after a period with these outputs, or with null after one in which the DSO did not dispatch. Then the stores
    /// keep their energy and, as nobody knows where the units ran, no ramp limit applies to the next period.
    /// </summary>
    public UnitStates Advance(int period, UnitStates states, IReadOnlyList<Power>? outputs, double stepHours) => outputs is null
        ? states with { LastPMw = new double?[Units.Count] }
        : new UnitStates(
            [.. Units.Select((plan, k) => plan.Storage?.After(states.StoredMwh[k], outputs[k].PMw, stepHours) ?? 0)],
            [.. Units.Select((plan, k) => plan.RampMwPerHour is null ? (double?)null : outputs[k].PMw)]);

    /// <summary>
    /// The outputs without coordination, for the baseline: a unit with an availability runs at it, any other at the active power
    /// nearest to zero, each with as little reactive power as it can.
    /// </summary>
    public IReadOnlyList<Power> UncoordinatedOutputs(Feeder feeder) => [.. feeder.Units.Select((unit, k) =>
    {
        var capability = unit.Capability;
        var p = Units[k].Availability is null ? Math.Clamp(0, capability.MinPMw, capability.MaxPMw) : capability.MaxPMw;
        var (minQ, maxQ) = capability.ReactiveRange(p);
        return new Power(p, Math.Clamp(0, minQ, maxQ));
    })];
}
