using System.Security.Cryptography;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.Offers.Economic;
using Google.Protobuf;

namespace FlexSim.Actors.Schemes.SingleRound;

/// <summary>
/// Makes the period's offer, or repeats the last period's if nothing that it depends on has changed. All that it takes from
/// earlier periods is in the log, so a resumed run makes the same offers.
/// </summary>
/// <param name="method">Replaces the built-in offer methods.</param>
internal sealed class OfferingDso(IOfferMethod? method) : IDsoSide
{
    public DsoMove Answer(DsoTurn turn)
    {
        var costless = turn.Feeder.WithUnits((unit, _) => new Unit(unit.Name, unit.Bus, unit.Capability));
        var prepared = new OfferPrepared { InputDigest = Digest(turn, turn.Feeder), RegionDigest = Digest(turn, costless) };
        var (last, isUnchanged) = (turn.LastOffer, turn.LastOffer?.Prepared.InputDigest == prepared.InputDigest);
        if (isUnchanged && !last!.Prepared.Focused)
        {
            prepared.Reused = true;
            return DsoMove.Send(last.Offer) with { Prepared = prepared };
        }

        if (method is not null)
        {
            return method.MakeOffer(turn.Feeder, turn.Seed, turn.Cancellation) is { } own
                ? DsoMove.Send(own) with { Prepared = prepared }
                : DsoMove.Withhold("Its region is empty.");
        }

        // A feeder that has come to rest gets an offer for any terms, which can then be repeated for as long as it rests.
        var focus = isUnchanged || !OfferMaker.CanFocus(turn.Feeder, turn.OfferSettings)
            ? null
            : Focus.After([.. turn.RecentSetpoints.Select(setpoint => setpoint.Terms)]);
        var keepsRegion = last?.Prepared.RegionDigest == prepared.RegionDigest && (focus is not null || !last.Prepared.Focused);
        var hints = new OfferHints(focus, keepsRegion ? last!.Offer.ToModel().Shape : null);
        var result = OfferMaker.Make(turn.Feeder, turn.OfferSettings, turn.Seed, turn.Threads, turn.Cancellation, hints);
        prepared.Focused = focus is not null;
        (prepared.Solves, prepared.FallbackSolves) = (result.Statistics.Solves, result.Statistics.FallbackSolves);
        return result.Offer is { } offer
            ? DsoMove.Send(offer.ToData()) with { Prepared = prepared }
            : DsoMove.Withhold(result.Failure ?? "");
    }

    private static ByteString Digest(DsoTurn turn, Feeder feeder)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Disclosures.Of(0, turn.Name, feeder, null).ToByteArray());
        hash.AppendData(turn.OfferSettings.ToData().ToByteArray());
        hash.AppendData(new RunInfo { Seed = turn.Run.Seed, OfferMethod = turn.Run.OfferMethod }.ToByteArray());
        return ByteString.CopyFrom(hash.GetHashAndReset());
    }
}
