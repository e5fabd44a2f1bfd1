using System.Security.Cryptography;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Offers;
using Google.Protobuf;

namespace FlexSim.Actors.Schemes.SingleRound;

/// <summary>Makes the period's offer, or repeats the last period's if nothing that it depends on has changed.</summary>
/// <param name="method">Replaces the built-in offer methods.</param>
internal sealed class OfferingDso(IOfferMethod? method) : IDsoSide
{
    public DsoMove Answer(DsoTurn turn)
    {
        var prepared = new OfferPrepared { InputDigest = InputDigest(turn) };
        if (turn.LastOffer is { } last && last.InputDigest == prepared.InputDigest)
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

        var result = OfferMaker.Make(turn.Feeder, turn.OfferSettings, turn.Seed, turn.Threads, turn.Cancellation);
        (prepared.Solves, prepared.FallbackSolves) = (result.Statistics.Solves, result.Statistics.FallbackSolves);
        return result.Offer is { } offer
            ? DsoMove.Send(offer.ToData()) with { Prepared = prepared }
            : DsoMove.Withhold(result.Failure ?? "");
    }

    private static ByteString InputDigest(DsoTurn turn)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Disclosures.Of(0, turn.Name, turn.Feeder, null).ToByteArray());
        hash.AppendData(turn.OfferSettings.ToData().ToByteArray());
        hash.AppendData(new RunInfo { Seed = turn.Run.Seed, OfferMethod = turn.Run.OfferMethod }.ToByteArray());
        return ByteString.CopyFrom(hash.GetHashAndReset());
    }
}
