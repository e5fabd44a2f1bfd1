using System.Collections.Immutable;
using FlexSim.Actors.Links;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers.Economic;
using FlexSim.Models.Planning;
using FlexSim.Models.Scheduling;

namespace FlexSim.Actors.Dso;

/// <summary>One period of a DSO, as far as it has come.</summary>
/// <param name="States">Stored energy and last outputs at its start.</param>
internal sealed record DsoPeriod(UnitStates States)
{
    /// <summary>The round that it is in.</summary>
    public int Round { get; init; }

    /// <summary>What it has told the TSO in that round; null until it has stored a message or its absence.</summary>
    public Exchange? Answer { get; init; }

    /// <summary>What its side of the scheme kept at its last step.</summary>
    public IReadOnlyList<double> Memory { get; init; } = [];

    /// <summary>By unit; null where the units' own data are all that guides them.</summary>
    public IReadOnlyList<UnitGuide?>? Guides { get; init; }

    public OfferPrepared? Prepared { get; init; }

    public SetpointData? Setpoint { get; init; }

    public Dispatched? Dispatched { get; init; }

    public Disclosure? Disclosure { get; init; }

    public Exchange? Delivery { get; init; }
}

/// <summary>All that a DSO knows.</summary>
/// <param name="Run">The run.</param>
/// <param name="Name">Its name.</param>
/// <param name="Plan">Its private inputs.</param>
/// <param name="Period">The first period that it has not finished.</param>
/// <param name="Periods">That period and the last few.</param>
internal sealed record DsoState(RunInfo Run, string Name, DsoPlan Plan, int Period, ImmutableDictionary<int, DsoPeriod> Periods)
{
    public Link Link { get; init; }

    /// <summary>Whether another program plays it.</summary>
    public bool IsExternal { get; init; }

    /// <summary>The periods of the latest measurements, by which a repeated one is known.</summary>
    public ImmutableList<int> Measured { get; init; } = [];

    /// <summary>Its latest plan.</summary>
    public Schedule? Schedule { get; init; }

    public DsoPeriod Now => Periods[Period];

    public Exchange? Answer => Now.Answer;

    /// <summary>A DSO before its first period.</summary>
    public static DsoState Before(RunInfo run, string name, DsoPlan plan, UnitStates states, int period) =>
        new(run, name, plan, period, ImmutableDictionary<int, DsoPeriod>.Empty.Add(period, new DsoPeriod(states)));

    /// <summary>The setpoints of the periods just before this one, back to any that had none; oldest first.</summary>
    public IReadOnlyList<SetpointData> RecentSetpoints =>
    [
        .. Enumerable.Range(1, Focus.MostSetpoints).Select(back => Periods.GetValueOrDefault(Period - back)?.Setpoint)
            .TakeWhile(setpoint => setpoint is not null).Reverse()!,
    ];

    public Feeder FeederAt(int period) => Plan.FeederAt(period, Periods[period].States, Run.StepHours, Periods[period].Guides);

    /// <summary>The feeder that it offers from in this period: by its forecasts, and less its reserve.</summary>
    public Feeder ExpectedFeeder() => Plan.Expected().FeederAt(Period, Now.States, Run.StepHours, Now.Guides);
}
