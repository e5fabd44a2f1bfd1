using FlexSim.Models.Flexibility;
using FlexSim.Models.Pieces;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;
using static System.FormattableString;

namespace FlexSim.Models.Offers.Economic;

/// <summary>
/// The method with the least regret: play the TSO under many terms, on the true feeder and on the offer, and refine the offer
/// where the two differ. Every loop is bounded by a count. More of any count lowers the regret and takes longer.
/// </summary>
internal sealed class EconomicOffer
{
    private const int MostRounds = 3, MostRehearsals = 3;

    /// <summary>
    /// An offer whose mean regret, as a share of the stake, is above the first is refined again, up to the second.
    /// </summary>
    private const double GoodRegret = 2e-3;

    private const int MostAttempts = 2;

    /// <summary>The user is told of a mean regret above this share of the stake.</summary>
    public const double HighRegret = 0.005;

    private readonly Random random;
    private readonly OfferFrame frame;
    private readonly MarketBook book;
    private readonly BoundaryFit boundary;
    private readonly LeakCheck check;
    private readonly PiecewiseCost cost;
    private readonly CostProbe costProbe;

    /// <summary>Whether the limits are an earlier offer's, so that only the cost is fitted.</summary>
    private readonly bool isKept;

    private EconomicOffer(Sampler sampler, RegionSample[] extremes, MarketBook book, OfferShape? kept, Random random)
    {
        (this.random, this.book, isKept) = (random, book, kept is not null);
        var first = book.Solve(book.Draw(book.Resolution.FirstMarkets));
        frame = kept?.Frame ?? FrameFit.Of(
            sampler, [.. extremes, .. first.Select(solved => solved.Best)], book.Box.Min.V, book.Box.Max.V);
        boundary = new BoundaryFit(sampler, frame, book, random);
        check = new LeakCheck(boundary, frame);
        costProbe = new CostProbe(sampler, frame, book.Markets, book.DearestPerMwh);
        cost = new PiecewiseCost(frame, book, sampler.Feeder.CostPerHour(extremes[0].Outputs), costProbe.IsConstant);
        if (kept is not null)
        {
            boundary.Adopt(kept);
        }

        Admit(first);
    }

    /// <summary>
    /// The offer; null if its check still finds leaks after the last round. An earlier region is kept unless it cuts off too much
    /// of what the new costs make worthwhile.
    /// </summary>
    /// <param name="sampler">The feeder's OPFs.</param>
    /// <param name="extremes">The points with the least and the largest p, q and v.</param>
    /// <param name="box">Their box.</param>
    /// <param name="hints">What is known from earlier periods.</param>
    /// <param name="random">The source of all draws.</param>
    public static SampledOffer? Make(Sampler sampler, RegionSample[] extremes, Box box, OfferHints hints, Random random)
    {
        (sampler.Accuracy, sampler.Footholds) = (Accuracy.Pieces, new Footholds(box.Scale, sampler.Feeder.Grid.Buses.Count));
        var kept = hints.Region is null
            ? null
            : Start(hints.Focus is null ? Resolution.Recosted : Resolution.Focused, hints.Region);
        var maker = kept?.CutOff() <= GoodRegret
            ? kept
            : Start(hints.Focus is null ? Resolution.Whole : Resolution.Focused, null);
        return maker.Fit()?.Offer;

        EconomicOffer Start(Resolution resolution, OfferShape? kept) =>
            new(sampler, extremes, new MarketBook(sampler, box, hints.Focus, resolution, random), kept, random);
    }

    /// <summary>A kept region was checked when it was made, so it is not sealed again.</summary>
    private (SampledOffer Offer, double Regret)? Fit()
    {
        if (!isKept)
        {
            SketchLimits();
        }

        SketchCost();
        (SampledOffer Offer, double Regret)? best = null;

        // A focused offer is judged by the terms that are all but sure to come, and its attempts are cheap.
        var (attempts, good) = book.IsFocused ? (MostAttempts + 1, GoodRegret / 2) : (MostAttempts, GoodRegret);
        for (var attempt = 0; attempt < attempts && !(best?.Regret <= good); attempt++)
        {
            if (attempt > 0 && book.Resolution != book.Resolution.Finer)
            {
                book.Resolution = book.Resolution.Finer;
                boundary.Grow();
                cost.Grow();
            }

            Refine(isFirst: attempt == 0 && !isKept);
            if (isKept || check.Seal())
            {
                Rehearse();
                best = Judge() is var made && !(best?.Regret <= made.Regret) ? made : best;
            }
        }

        return best;
    }

    /// <summary>
    /// A bound on the mean regret that the limits alone cause, by cutting off the best points of everyday markets.
    /// </summary>
    private double CutOff()
    {
        var limits = new PieceTable(boundary.Pieces);
        return book.Markets.Where(market => market.Terms.IsEveryday)
            .Select(market => market.Excess(market.Pull * limits.Max(market.At))).DefaultIfEmpty().Average();
    }

    private PriceTaker Tso() => new(frame, boundary.Pieces, cost.Pieces, cost.BaseCost);

    private List<Market> Admit(List<(Terms Terms, RegionSample Best)> solved)
    {
        var fresh = book.Admit(solved, frame);
        fresh.ForEach(boundary.Keep);
        fresh.ForEach(cost.Keep);
        return fresh;
    }

    private void SketchLimits()
    {
        boundary.Survey();
        boundary.Improve(splits: 1);
        boundary.Survey();
        boundary.Improve(splits: 3);
    }

    /// <summary>A first cost, from points near each market's best point and anywhere inside.</summary>
    private void SketchCost()
    {
        var (limits, surface) = (new PieceTable(boundary.Pieces), boundary.Surface);
        var near = book.Markets.Select(market => market.At + 0.3 * Math.Pow(random.NextDouble(), 3) * (Anywhere() - market.At));
        List<PccPoint> points = [.. near.Concat(book.Markets.Select(_ => Anywhere())).Where(y => limits.Max(y) < 0)];
        foreach (var sample in costProbe.Soften(points, costProbe.Find(points)).OfType<RegionSample>())
        {
            cost.Learn(sample, present: null);
        }

        cost.Improve(splits: 4);

        PccPoint Anywhere()
        {
            PccPoint from = surface[random.Next(surface.Count)], to = surface[random.Next(surface.Count)];
            return from + random.NextDouble() * (to - from);
        }
    }

    /// <summary>Plays and refits, until markets that the offer has not seen find little regret.</summary>
    private void Refine(bool isFirst)
    {
        for (var round = 0; round < MostRounds; round++)
        {
            var seen = book.Markets.Count;
            if (round > 0)
            {
                var known = book.Markets.Select(market => market.At);
                var novel = book.Novel(book.Resolution.FreshMarkets, Tso(), known, exactly: false);
                Admit(book.Solve([.. novel.Select(one => one.Terms)]));
            }

            Play(book.Markets, learn: true);
            if (round == 0 && isFirst)
            {
                check.TestWhereStrict();
            }
            else if (round > 0 && IsGood(book.Markets) && IsGood(book.Markets[seen..]))
            {
                return;
            }

            if (!isKept)
            {
                boundary.Improve(splits: 2);
            }

            cost.Improve(splits: 2);
        }

        static bool IsGood(List<Market> markets) => markets.TrueForAll(market => market.Regret < 10 * market.Allowed)
            && markets.Count(market => market.Regret > market.Allowed) <= markets.Count / 10;
    }

    /// <summary>Finds the regret in each market whose landing has moved or was poor, and asks for what would lower it.</summary>
    private void Play(List<Market> markets, bool learn)
    {
        var tso = Tso();
        var lures = new Lures(frame, tso, boundary.Surface);
        List<Market> moved = [];
        foreach (var market in markets)
        {
            // Without a landing, the offer holds no point at this voltage, which is then at the very tip of the region.
            if (lures.Land(market) is not { } landing)
            {
                (market.Landing, market.Regret) = (null, 0);
            }
            else if (market.Regret > market.Allowed || !((landing - market.Landing)?.Length < market.Depth))
            {
                market.Landing = landing;
                moved.Add(market);
            }
        }

        List<PccPoint> landings = [.. moved.Select(market => market.Landing!.Value)];
        var (present, samples) = (new PieceTable(cost.Pieces), costProbe.Find(landings));
        foreach (var (market, sample, gentle) in moved.Zip(samples, learn ? costProbe.Soften(landings, samples) : samples))
        {
            market.Regret = (sample ?? gentle) is { } landed ? market.Loss(landed.Point, landed.Value) : market.Allowed;

            // Where the pieces miss the landing's cost, that sample mends them. Where they meet it, their bands are too wide.
            if (learn && gentle is not null && market.Regret > market.Allowed / 4 && !cost.Learn(gentle, present)
                && market.Tighten(tso.ExcessAt(market.At)))
            {
                boundary.Heed(market);
                cost.Heed(market);
            }
        }
    }

    /// <summary>
    /// The TSO finds any dip of the cost between its samples. So this lands under more terms, which takes no true optimum, and
    /// mends the cost or the limits wherever they turn out too low.
    /// </summary>
    private void Rehearse()
    {
        for (var round = 0; round < MostRehearsals && !costProbe.IsConstant; round++)
        {
            var (tso, present, dips) = (Tso(), new PieceTable(cost.Pieces), 0);
            var novel =
                book.Novel(book.Resolution.Landings, tso, cost.Samples.Select(sample => frame.ToY(sample.Point)), exactly: true);
            List<PccPoint> landings = [.. novel.Select(one => one.Landing)];
            var samples = costProbe.Find(landings);
            foreach (var (k, gentle) in costProbe.Soften(landings, samples).Index())
            {
                var dip = (samples[k] ?? gentle)?.Value - tso.CostAt(landings[k]);
                var isMissed = gentle is not null && cost.Learn(gentle, present);
                dips += isMissed && dip > 3 * Market.AllowedUnder(novel[k].Terms, frame) ? 1 : 0;
            }

            check.Mend(landings.Where((_, k) => samples[k] is null));
            if (dips <= landings.Count / 50)
            {
                return;
            }

            cost.ImproveWithSpares(MostRehearsals - round);
        }
    }

    /// <summary>The offer as it stands, with its mean regret in fresh markets as a share of their stakes.</summary>
    private (SampledOffer Offer, double Regret) Judge()
    {
        var fresh = Admit(book.Solve([.. book.Draw(book.Resolution.FreshMarkets).Where(terms => terms.IsEveryday)]));

        // A few fresh markets may all miss a fault, so the known ones are played again too.
        var judges = book.IsFocused ? book.Markets.FindAll(market => market.Terms.IsEveryday) : fresh;
        Play(judges, learn: false);
        var regret = judges.Select(market => market.Excess(market.Regret)).DefaultIfEmpty().Average();
        var offer = ShapedOffer.Of(frame, [.. boundary.Pieces], cost, boundary.Surface) with
        {
            Note = regret > HighRegret
                ? Invariant($"Its regret stays high: on average, the offer loses {100 * regret:0.#} % of what is at stake.")
                : null,
        };
        PccPoint[] optima = [.. book.Markets.Select(market => market.Best.Point)];
        return (new SampledOffer(offer, new OfferSamples([.. boundary.Samples], optima, [.. cost.Samples])), regret);
    }
}
