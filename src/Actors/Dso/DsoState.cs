using System.Collections.Immutable;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using Google.Protobuf;

namespace FlexSim.Actors.Dso;

/// <summary>One period of a DSO, as far as it has come.</summary>
/// <param name="States">Stored energy and last outputs at its start.</param>
internal sealed record DsoRound(UnitStates States)
{
    public ByteString? InputDigest { get; init; }

    public OfferMessage? Offer { get; init; }

    public FailureData? Withheld { get; init; }

    public Dispatched? Dispatched { get; init; }

    public Disclosure? Disclosure { get; init; }
}

/// <summary>All that a DSO knows.</summary>
/// <param name="Run">The run.</param>
/// <param name="Name">Its name.</param>
/// <param name="Plan">Its private inputs.</param>
/// <param name="Period">The first period that it has not finished.</param>
/// <param name="Rounds">That period and the last few.</param>
internal sealed record DsoState(RunInfo Run, string Name, DsoPlan Plan, int Period, ImmutableDictionary<int, DsoRound> Rounds)
{
    /// <summary>The periods of the latest measurements, by which a repeated one is known.</summary>
    public ImmutableList<int> Measured { get; init; } = [];

    public DsoRound Round => Rounds[Period];

    /// <summary>What the DSO has told the TSO in this period; null until it has stored an offer or its absence.</summary>
    public IMessage? Answer => Round.Withheld is { } failure ? new NoOffer { Period = Period, Failure = failure } : Round.Offer;

    public Feeder FeederAt(int period) => Plan.FeederAt(period, Rounds[period].States, Run.StepHours);
}
