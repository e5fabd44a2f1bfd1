using System.Diagnostics;
using System.Security.Cryptography;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.Operation;
using Google.Protobuf;

namespace FlexSim.Actors.Dso;

/// <summary>A DSO's two steps of a period. Each is a function from its state to the events of one write.</summary>
internal static class DsoSolves
{
    /// <summary>Makes the period's offer, or repeats the last period's if nothing that it depends on has changed.</summary>
    public static IReadOnlyList<Event> Offer(
        DsoState state, IOfferMethod? method, int threads, CancellationToken cancellation, Action<string>? warn = null)
    {
        var period = state.Period;
        if (state.Plan.IsSilent(period))
        {
            return [Withheld(state, FailureKind.Silent, "It is silent by schedule.")];
        }

        var feeder = state.FeederAt(period);
        var prepared = new OfferPrepared { InputDigest = InputDigest(state, feeder) };
        if (state.Rounds.GetValueOrDefault(period - 1) is { Offer: { } last } round && round.InputDigest == prepared.InputDigest)
        {
            prepared.Reused = true;
            return Sent(last.Offer);
        }

        var started = Stopwatch.GetTimestamp();
        var seed = Seeds.Derive(state.Run.Seed, state.Name, period);
        var result = Guarded.Solve(
            () => method is null
                ? OfferMaker.Make(feeder, state.Plan.Offer, seed, threads, cancellation)
                : Checked(method.MakeOffer(feeder, seed, cancellation)),
            cause => Result(null, cause),
            warn);
        (prepared.Solves, prepared.FallbackSolves) = (result.Statistics.Solves, result.Statistics.FallbackSolves);
        prepared.Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        return result.Offer is { } offer ? Sent(offer.ToData()) : [Withheld(state, FailureKind.NoRegion, result.Failure ?? "")];

        Event[] Sent(OfferData offer) =>
        [
            new Event { Period = period, OfferPrepared = prepared },
            new Event { Period = period, OfferSent = new OfferMessage { Period = period, Dso = state.Name, Offer = offer } },
        ];
    }

    /// <summary>Meets a setpoint, or comes as near to it as the feeder can.</summary>
    public static IReadOnlyList<Event> Follow(
        DsoState state, SetpointMessage setpoint, CancellationToken cancellation, Action<string>? warn = null)
    {
        var feeder = state.FeederAt(state.Period);
        var result = Guarded.Solve(
            () => Dispatch.Solve(feeder, setpoint.Point.ToModel(), cancellation),
            cause => new DispatchResult(DispatchStatus.Failed, default, [], double.NaN, null, cause),
            warn);
        var dispatched = new Dispatched();
        if (result.Status != DispatchStatus.Delivered)
        {
            var kind = result.Status == DispatchStatus.Shortfall ? FailureKind.Shortfall : FailureKind.Dispatch;
            dispatched.Failure = new FailureData { Kind = kind, Operator = state.Name, Cause = result.Cause ?? "" };
        }

        var outputs = result.Status == DispatchStatus.Failed ? null : result.Outputs;
        if (outputs is not null)
        {
            (dispatched.Delivered, dispatched.State) = (result.Delivered.ToData(), result.State?.ToData());
            dispatched.PMw.Add(outputs.Select(output => output.PMw));
            dispatched.QMvar.Add(outputs.Select(output => output.QMvar));
            dispatched.CostPerHour.Add(feeder.Units.Zip(outputs, (unit, output) => unit.CostPerHour(output)));
        }

        return [new Event { Period = state.Period, SetpointReceived = setpoint }, .. Finish(state, feeder, dispatched, outputs)];
    }

    /// <summary>The fallback without a setpoint: no unit is dispatched, and storage keeps its energy.</summary>
    public static IReadOnlyList<Event> StandBy(DsoState state, FailureData why)
    {
        var finish = Finish(state, state.FeederAt(state.Period), new Dispatched { Failure = why }, null);
        return state.Answer is null ? [new Event { Period = state.Period, OfferWithheld = why }, .. finish] : [.. finish];
    }

    private static IEnumerable<Event> Finish(DsoState state, Feeder feeder, Dispatched dispatched, IReadOnlyList<Power>? outputs)
    {
        var period = state.Period;
        dispatched.States = state.Plan.Advance(period, state.Round.States, outputs, state.Run.StepHours).ToData();
        yield return new Event { Period = period, Dispatched = dispatched };
        if (state.Run.Centralized)
        {
            var last = period == state.Run.FirstPeriod ? null : state.FeederAt(period - 1);
            yield return new Event { Period = period, DisclosureSent = Disclosures.Of(period, state.Name, feeder, last) };
        }
    }

    private static Event Withheld(DsoState state, FailureKind kind, string cause) =>
        new() { Period = state.Period, OfferWithheld = new FailureData { Kind = kind, Operator = state.Name, Cause = cause } };

    private static ByteString InputDigest(DsoState state, Feeder feeder)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Disclosures.Of(0, state.Name, feeder, null).ToByteArray());
        hash.AppendData(state.Plan.Offer.ToData().ToByteArray());
        hash.AppendData(new RunInfo { Seed = state.Run.Seed, OfferMethod = state.Run.OfferMethod }.ToByteArray());
        return ByteString.CopyFrom(hash.GetHashAndReset());
    }

    /// <summary>A plugged-in method's mistake must fail its own DSO, not the TSO's solve.</summary>
    private static OfferResult Checked(Offer? offer)
    {
        if (offer is null)
        {
            return Result(null, "Its region is empty.");
        }

        var terms = offer.Equalities.Append(offer.Region).Append(offer.CostTerms).SelectMany(polynomial => polynomial.Terms);
        var sound = Enumerable.Range(0, 3).All(axis => offer.Min[axis] <= offer.Max[axis] && offer.Scale[axis] > 0)
            && double.IsFinite((offer.Max - offer.Min).Length + offer.Center.Length + offer.Scale.Length)
            && offer.Cuts.Concat(offer.CostPlanes).All(plane => double.IsFinite(plane.Constant + plane.Gradient.Length))
            && terms.All(term => double.IsFinite(term.Coefficient))
            && terms.All(term => new[] { term.I, term.J, term.K }.All(n => n is >= 0 and <= Polynomial.MaxDegree));
        return sound
            ? Result(offer, null)
            : Result(null, "Its offer is malformed: it needs finite numbers, min ≤ max, a positive scale and " +
                $"powers from 0 to {Polynomial.MaxDegree}.");
    }

    private static OfferResult Result(Offer? offer, string? failure) =>
        new(offer, failure, new OfferStatistics(0, 0, 0, 0), OfferSamples.None);
}
