using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;

namespace FlexSim.Actors.Schemes;

/// <summary>What a DSO does in a round.</summary>
public sealed record DsoMove
{
    private DsoMove()
    {
    }

    /// <summary>What the DSO's next turn gets back. It is stored in the DSO's own stream, and never sent.</summary>
    public IReadOnlyList<double> Memory { get; init; } = [];

    internal OfferData? Offer { get; private init; }

    internal SignalData? Signal { get; private init; }

    /// <summary>Why nothing is sent.</summary>
    internal string? Cause { get; private init; }

    /// <summary>How a built-in method came by the offer.</summary>
    internal OfferPrepared? Prepared { get; init; }

    /// <summary>How many solves behind a signal the fast solver handed to IPOPT.</summary>
    internal int FallbackSolves { get; init; }

    /// <summary>Sends finite numbers, whose meaning is the scheme's own.</summary>
    public static DsoMove Send(params IReadOnlyList<double> signal) => new() { Signal = Signals.Of(signal) };

    /// <summary>Sends an offer. A malformed one is withheld, so that it fails its own DSO and not the TSO's solve.</summary>
    public static DsoMove Send(Offer offer) => IsSound(offer)
        ? Send(offer.ToData())
        : Withhold("Its offer is malformed: it needs finite numbers, min ≤ max, a positive scale and "
            + $"powers from 0 to {Polynomial.MaxDegree}.");

    /// <summary>Leaves the period, with the status <c>no_region</c>.</summary>
    /// <param name="cause">A sentence that the TSO may see.</param>
    public static DsoMove Withhold(string cause) => new() { Cause = cause ?? "" };

    internal static DsoMove Send(OfferData offer) => new() { Offer = offer };

    private static bool IsSound(Offer offer)
    {
        var terms = offer.Equalities.Append(offer.Region).Append(offer.CostTerms).SelectMany(polynomial => polynomial.Terms);
        return Enumerable.Range(0, 3).All(axis => offer.Min[axis] <= offer.Max[axis] && offer.Scale[axis] > 0)
            && double.IsFinite((offer.Max - offer.Min).Length + offer.Center.Length + offer.Scale.Length)
            && offer.Cuts.Concat(offer.CostPlanes).All(plane => double.IsFinite(plane.Constant + plane.Gradient.Length))
            && terms.All(term => double.IsFinite(term.Coefficient))
            && terms.All(term => new[] { term.I, term.J, term.K }.All(n => n is >= 0 and <= Polynomial.MaxDegree));
    }
}

internal static class Signals
{
    public static SignalData Of(IReadOnlyList<double> signal) => signal.All(double.IsFinite)
        ? new SignalData { Values = { signal } }
        : throw new ArgumentException("A signal may hold finite numbers only.", nameof(signal));
}
