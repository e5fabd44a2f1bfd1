using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Pieces;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Economic;

/// <summary>The markets that an offer is fitted to, and the choice of new ones.</summary>
/// <param name="sampler">The feeder's OPFs.</param>
/// <param name="box">The region's box.</param>
/// <param name="focus">The terms to expect; null for any.</param>
/// <param name="resolution">How much work the offer gets.</param>
/// <param name="random">The source of the draws.</param>
internal sealed class MarketBook(Sampler sampler, Box box, Focus? focus, Resolution resolution, Random random)
{
    /// <summary>How many terms are landed under for each that is chosen. A landing costs about as much as an OPF.</summary>
    private const int Candidates = 3;

    private readonly PriceDraw draw = new(sampler.Feeder, box.Min.V, box.Max.V, focus);

    /// <summary>A region with a fixed voltage takes half of every count, and one without units hardly any.</summary>
    private readonly int thinning = sampler.Model.Units.Length == 0 ? 16 : box.HasWidth(2) ? 1 : 2;

    public Resolution Resolution { get; set; } = resolution;

    public bool IsFocused => focus is not null;

    public Box Box => box;

    public List<Market> Markets { get; } = [];

    /// <inheritdoc cref="PriceDraw.Dearest"/>
    public double DearestPerMwh => draw.Dearest;

    public Terms[] Draw(int count) => draw.Next(count / thinning, random);

    /// <summary>The feeder's best under each of some terms. One on which the solver stalls can be done without.</summary>
    public List<(Terms Terms, RegionSample Best)> Solve(Terms[] terms)
    {
        var solved = sampler.With(FastRegionSolver.SecondOpinions, fallsBack: false)
            .Solve(terms, one => one.Place, (solver, one) => one.Best(solver, sampler.Feeder));
        return [.. Enumerable.Range(0, terms.Length).Where(k => solved[k] is not null).Select(k => (terms[k], solved[k]!))];
    }

    /// <summary>Adds markets, and returns them.</summary>
    public List<Market> Admit(List<(Terms Terms, RegionSample Best)> solved, OfferFrame frame)
    {
        var idleCost = sampler.Feeder.Units.Sum(unit => unit.CostPerHour(default));
        var fresh = solved.ConvertAll(one => new Market(one.Terms, one.Best, frame, idleCost, Resolution.LoosestDepth));
        Markets.AddRange(fresh);
        return fresh;
    }

    /// <summary>
    /// Terms under which the TSO lands far from some known points and from each other. Most prices lead to a few corners, so
    /// terms that are merely drawn would leave the rest of the offer all but unseen.
    /// </summary>
    /// <param name="count">The most to choose.</param>
    /// <param name="tso">The offer as it stands.</param>
    /// <param name="known">The points, in y.</param>
    /// <param name="exactly">Whether the landings themselves are wanted, and not only the terms.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<(Terms Terms, PccPoint Landing)> Novel(int count, PriceTaker tso, IEnumerable<PccPoint> known, bool exactly)
    {
        var terms = Markets.Count == 0 ? [] : Draw(Candidates * count);
        var landings = Array.ConvertAll(terms, one => tso.Approach(one.Prices, Start(one)));
        var weights = Array.ConvertAll(terms, one => 1 / Math.Sqrt(one.Rarity));
        var gaps = Array.ConvertAll(terms, _ => double.MaxValue);
        foreach (var y in known)
        {
            Shun(y);
        }

        List<(Terms Terms, PccPoint Landing)> chosen = [];
        for (var taken = 0; taken < terms.Length / Candidates && gaps.Max() > 1e-6; taken++)
        {
            var next = Array.IndexOf(gaps, gaps.Max());
            Shun(landings[next]);
            if ((exactly ? tso.Land(terms[next].Prices, landings[next]) : landings[next]) is { } landing)
            {
                chosen.Add((terms[next], landing));
            }
        }

        return chosen;

        // An offer changes less along v than across, so a step along v counts half.
        void Shun(PccPoint y)
        {
            for (var k = 0; k < gaps.Length; k++)
            {
                var away = landings[k] - y;
                gaps[k] = double.MinNative(gaps[k], weights[k] * (away.P * away.P + away.Q * away.Q + away.V * away.V / 4));
            }
        }
    }

    /// <summary>The best point of the market that is most like some terms, moved to their voltage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PccPoint Start(Terms terms)
    {
        var (level, place) = (box.HasWidth(2) ? (terms.VoltagePu - box.Center.V) / box.Scale.V : 0, terms.Place);
        var (start, least) = (default(PccPoint), double.PositiveInfinity);
        foreach (var market in Markets)
        {
            var away = market.Place - place;
            (start, least) = away.Dot(away) < least ? (market.At, away.Dot(away)) : (start, least);
        }

        return start with { V = level };
    }
}
