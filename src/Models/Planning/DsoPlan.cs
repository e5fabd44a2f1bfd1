using System.Runtime.CompilerServices;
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

    /// <summary>
    /// The energy that they would hold without coordination; empty at a run's start, and if no store has needs.
    /// </summary>
    public IReadOnlyList<double> BaselineMwh { get; init; } = [];
}

/// <summary>All of a DSO's private inputs, resolved for every period.</summary>
/// <param name="Network">Its grid, in the form that <see cref="Feeder"/> asks for.</param>
/// <param name="Units">Its units, the case's own generators included.</param>
/// <param name="Offer">How it makes offers.</param>
internal sealed record DsoPlan(GridPlan Network, IReadOnlyList<UnitPlan> Units, OfferSettings Offer)
{
    /// <summary>Beside the record, so that neither its equality nor its copies see it.</summary>
    private static readonly ConditionalWeakTable<DsoPlan, Tuple<double, Needs?[]>> KnownNeeds = [];

    /// <summary>The periods in which it sends no offer.</summary>
    public IReadOnlyList<PeriodRange> Silences { get; init; } = [];

    /// <summary>The tap changers that it operates, each with its settings.</summary>
    public IReadOnlyList<TapChanger> Taps { get; init; } = [];

    public UnitStates InitialStates => new([.. Units.Select(unit => unit.Storage?.InitialMwh ?? 0)], new double?[Units.Count])
    {
        TapPositions = [.. Taps.Select(tap => tap.Position)],
    };

    public bool HasNeeds => Units.Any(unit => unit.Storage is { HasNeeds: true });

    public bool IsSilent(int period) => Silences.Any(range => range.Contains(period));

    /// <summary>
    /// The feeder in a period: profiles and outages applied, capabilities narrowed by energy and ramps, and then guided.
    /// </summary>
    /// <param name="period">The period.</param>
    /// <param name="states">The states at its start.</param>
    /// <param name="stepHours">Its length.</param>
    /// <param name="guides">By unit; by default what the units' own data say.</param>
    public Feeder FeederAt(int period, UnitStates states, double stepHours, IReadOnlyList<UnitGuide?>? guides = null)
    {
        guides ??= OwnGuides(period, states, stepHours);
        return Unguided(period, states, stepHours)
            .WithUnits((unit, k) => guides[k]?.Apply(unit, Units[k].Storage, period, states.StoredMwh[k], stepHours) ?? unit);
    }

    public IReadOnlyList<TapChanger> TapsAt(UnitStates states) =>
        states.TapPositions.Count == 0 ? Taps : [.. Taps.Zip(states.TapPositions, (tap, at) => tap with { Position = at })];

    public Feeder Unguided(int period, UnitStates states, double stepHours) =>
        With(period, k => Units[k].At(period, states.StoredMwh[k], states.LastPMw[k], stepHours)).WithTaps(TapsAt(states));

    /// <summary>The feeder in a period, before stored energy and ramps narrow it.</summary>
    public Feeder Stateless(int period) => With(period, k => Units[k].Stateless(period));

    /// <summary>
    /// By unit, with the rates that its own data, the outages and the silences allow; null for one without needs.
    /// </summary>
    public IReadOnlyList<Needs?> NeedsOf(double stepHours)
    {
        if (!KnownNeeds.TryGetValue(this, out var known) || known.Item1 != stepHours)
        {
            KnownNeeds.AddOrUpdate(
                this, known = Tuple.Create(stepHours, Units.Select(unit => NeedsOf(unit, stepHours)).ToArray()));
        }

        return known.Item2;
    }

    /// <summary>By unit; null for one that has neither needs nor a worth.</summary>
    public UnitGuide?[] OwnGuides(int period, UnitStates states, double stepHours) =>
    [
        .. Units.Select((unit, k) => unit.Storage is { HasNeeds: true } or { ValuePerMwh: not null }
            ? UnitGuide.Free with
            {
                MaxMw = NeedsOf(stepHours)[k]?.CeilingMw(period, states.StoredMwh[k]) ?? double.PositiveInfinity,
                ValuePerMwh = unit.Storage.ValuePerMwh?[period],
            }
            : null),
    ];

    /// <summary>
    /// The states after a period with these outputs, or with null after one in which the DSO did not dispatch. Then the stores
    /// only drain and, as nobody knows where the units ran, no ramp limit applies to the next period.
    /// </summary>
    public UnitStates Advance(int period, UnitStates states, IReadOnlyList<Power>? outputs, double stepHours) => new(
        [.. Units.Select((plan, k) => plan.Storage?.After(period, states.StoredMwh[k], outputs?[k].PMw ?? 0, stepHours) ?? 0)],
        [.. Units.Select((plan, k) => plan.RampMwPerHour is null ? null : outputs?[k].PMw)])
    {
        BaselineMwh = !HasNeeds ? [] : [.. Units.Select((plan, k) =>
            plan.Storage?.After(period, BaselineMwh(states, k), Even(period, states, k, stepHours)?.PMw ?? 0, stepHours) ?? 0)],
    };

    /// <summary>What each unit's needs lack in a period with these outputs, or with null without a dispatch.</summary>
    public double[] UnmetMwh(int period, UnitStates states, IReadOnlyList<Power>? outputs, double stepHours) =>
        [.. Units.Select((plan, k) => plan.Storage?.UnmetMwh(period, states.StoredMwh[k], outputs?[k].PMw ?? 0, stepHours) ?? 0)];

    /// <summary>The outputs without coordination, for the baseline. A store with needs charges evenly towards them.</summary>
    public IReadOnlyList<Power> UncoordinatedOutputs(int period, UnitStates states, double stepHours) =>
        [.. UncoordinatedOutputs(Unguided(period, states, stepHours))
            .Select((rest, k) => Even(period, states, k, stepHours) ?? rest)];

    /// <summary>
    /// Needs aside, a unit with an availability runs at it and any other at the active power nearest to zero, each with as little
    /// reactive power as it can.
    /// </summary>
    public IReadOnlyList<Power> UncoordinatedOutputs(Feeder feeder) =>
        [.. feeder.Units.Select((unit, k) =>
            Nearest(unit.Capability, Units[k].Availability is null ? 0 : double.PositiveInfinity))];

    /// <summary>The outputs of a feeder that is left to itself in a run: as in the baseline, but from its true states.</summary>
    public IReadOnlyList<Power> OwnOutputs(Feeder feeder, int period, UnitStates states, double stepHours) =>
        [.. UncoordinatedOutputs(period, states with { BaselineMwh = [] }, stepHours)
            .Zip(feeder.Units, (output, unit) => Nearest(unit.Capability, output.PMw))];

    private static Power Nearest(Capability capability, double pMw)
    {
        var p = Math.Clamp(pMw, capability.MinPMw, capability.MaxPMw);
        var (minQ, maxQ) = capability.ReactiveRange(p);
        return new Power(p, Math.Clamp(0, minQ, maxQ));
    }

    private static double BaselineMwh(UnitStates states, int unit) =>
        (states.BaselineMwh.Count > 0 ? states.BaselineMwh : states.StoredMwh)[unit];

    private Power? Even(int period, UnitStates states, int unit, double stepHours) => NeedsOf(stepHours)[unit] is { } needs
        ? Nearest(
            Units[unit].At(period, BaselineMwh(states, unit), null, stepHours).Capability,
            needs.EvenMw(period, BaselineMwh(states, unit)))
        : null;

    private Feeder With(int period, Func<int, Unit> unitAt)
    {
        var grid = Network.At(period);
        var dark = grid.Buses.Where(bus => !bus.InService).Select(bus => bus.Number).ToHashSet();
        return new Feeder(grid, [.. Units.Select((plan, k) => dark.Contains(plan.Unit.Bus) ? plan.Off : unitAt(k))]);
    }

    private Needs? NeedsOf(UnitPlan unit, double stepHours)
    {
        if (unit.Storage is not { HasNeeds: true, LastPeriod: var last })
        {
            return null;
        }

        var ratesMw = new double[last + 1];
        for (var period = 0; period <= last; period++)
        {
            var cutOff = Network.HasOutage(period)
                && Network.At(period).Buses.Any(bus => bus.Number == unit.Unit.Bus && !bus.InService);
            var rampedMw = period > 0 ? ratesMw[period - 1] + unit.RampMwPerHour * stepHours : null;
            ratesMw[period] = cutOff || IsSilent(period)
                ? 0
                : Math.Clamp(-unit.Stateless(period).Capability.MinPMw, 0, rampedMw ?? double.PositiveInfinity);
        }

        return new Needs(unit, new PeriodRange(0, last), stepHours, period => ratesMw[period]);
    }
}
