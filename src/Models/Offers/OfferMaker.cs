using System.Diagnostics;
using FlexSim.Models.Fitting;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers.Baselines;
using FlexSim.Models.Offers.Costs;
using FlexSim.Models.Offers.Economic;
using FlexSim.Models.Offers.Flat;
using FlexSim.Models.Offers.Paper;
using FlexSim.Models.Offers.Safe;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers;

/// <summary>Makes offers. The result depends on the feeder, the settings and the seed alone, never on the threads.</summary>
internal static class OfferMaker
{
    /// <summary>The cost samples of a region by its number of free axes.</summary>
    private static readonly int[] CostSamples = [60, 120, 240, 480];

    private const string Empty = "Its region is empty: no dispatch holds the feeder's limits at any allowed PCC voltage.";
    private const string Unchecked = "No point of its region passed the check by OPF.";
    private const string Unsealed = "Its economic offer did not pass the check by OPF, so it is made by the safe method.";
    private const string JustOnePoint = "Its fitted region did not pass the check by OPF, so it offers one point only.";

    public static OfferResult Make(
        Feeder feeder, OfferSettings settings, int seed, int threads, CancellationToken cancellation, OfferHints hints = default)
    {
        if (feeder.Taps.Count > 0)
        {
            return TapOffer.Make(
                feeder, settings.Method, held => Make(held, settings, seed, threads, cancellation), cancellation);
        }

        if (OneVoltage.Applies(feeder, settings))
        {
            return OneVoltage.Make(feeder, held => Make(held, settings, seed, threads, cancellation));
        }

        var started = Stopwatch.GetTimestamp();
        var (sampler, random) = (new Sampler(feeder, settings.Solver, threads, cancellation), new Random(seed));
        if (sampler.Extremes() is not { } furthest)
        {
            return new OfferResult(null, Empty, Statistics(), OfferSamples.None);
        }

        PccPoint[] extremes = [.. furthest.Select(sample => sample.Point)];
        var flatness = Flatness.Of(sampler.Model, Box.Around(extremes));
        if (settings.Method == OfferMethod.Economic && flatness.Dimensions > 0)
        {
            if (EconomicOffer.Make(sampler, furthest, flatness.Box, hints, random) is { } made)
            {
                return new OfferResult(made.Offer, null, Statistics(), made.Samples);
            }

            var safe = Make(feeder, settings with { Method = OfferMethod.Safe }, seed, threads, cancellation);
            var work = Statistics();
            return safe with
            {
                Offer = safe.Offer is { } instead ? instead with { Note = $"{Unsealed} {instead.Note}".TrimEnd() } : null,
                Statistics = work with
                {
                    Solves = work.Solves + safe.Statistics.Solves,
                    FallbackSolves = work.FallbackSolves + safe.Statistics.FallbackSolves,
                },
            };
        }

        var region = Region(sampler, extremes, flatness, settings, random);
        sampler.Footholds = null;
        var (offer, costs) = region is null ? (null, []) : Price(sampler, region.Offer, settings, random);
        if (offer is null)
        {
            (offer, costs) = Price(sampler, OnePoint(sampler, extremes, flatness.Box), settings, random);
            offer = offer is not null && flatness.Dimensions > 0 ? offer with { Note = JustOnePoint } : offer;
        }

        var samples = new OfferSamples(region?.Bbps ?? [], region?.Fds ?? [], costs);
        return new OfferResult(offer, offer is null ? Unchecked : null, Statistics(), samples);

        OfferStatistics Statistics() => new(
            sampler.Solves,
            sampler.Fallbacks,
            sampler.Elapsed.TotalSeconds,
            (Stopwatch.GetElapsedTime(started) - sampler.Elapsed).TotalSeconds);
    }

    /// <summary>Behind a tap changer, the PCC's voltage does not say which voltage the feeder will see.</summary>
    public static bool CanFocus(Feeder feeder, OfferSettings settings) =>
        settings is { Method: OfferMethod.Economic, Focuses: true } && feeder.Taps.Count == 0;

    /// <summary>
    /// Fits the cost model of an offer anew, for a feeder that differs from the offer's own in unit costs only. An economic
    /// region is made anew if it does not suit the new costs, as is any whose taps the costs may have chosen.
    /// </summary>
    public static Offer RefitCost(Offer offer, Feeder feeder, OfferSettings settings, int seed, CancellationToken cancellation) =>
        settings.Method == OfferMethod.Economic || feeder.Taps.Count > 0
            ? Make(feeder, settings, seed, threads: 1, cancellation, new OfferHints(null, offer.Shape)).Offer ?? offer
        : OneVoltage.Applies(feeder, settings)
            ? OneVoltage.Refit(offer, feeder, (thin, held) => RefitCost(thin, held, settings, seed, cancellation))
            : Price(new Sampler(feeder, settings.Solver, 1, cancellation), offer, settings, new Random(seed)).Offer ?? offer;

    /// <summary>The paper's recipe says nothing of flat regions, so all methods treat them alike.</summary>
    private static FittedRegion? Region(
        Sampler sampler, PccPoint[] extremes, Flatness flatness, OfferSettings settings, Random random) =>
        flatness.Dimensions == 0 ? null
        : flatness.Dependent.Length > 0 || flatness.Dimensions == 1 ? FlatRegion.Fit(sampler, flatness, settings, random)
        : settings.Method == OfferMethod.Paper ? PaperRegion.Fit(sampler, extremes, flatness.Box, flatness.Free, settings, random)
        : settings.Method == OfferMethod.Polygon ? PolygonRegion.Fit(sampler, flatness.Box)
        : SafeRegion.Fit(sampler, flatness.Box, flatness.Free, settings, SafeRegion.Margin, random);

    /// <summary>The one state in the middle: all that there is to offer, or all that is certain.</summary>
    private static Offer OnePoint(Sampler sampler, PccPoint[] extremes, Box box)
    {
        var mean = 1.0 / extremes.Length * extremes.Aggregate((a, b) => a + b);
        var point = sampler.Solve(solver => solver.Nearest(mean, box.Scale))?.Point ?? extremes[0];
        point = point with { V = Math.Clamp(point.V, box.Min.V, box.Max.V) };
        return new Box(point, point).ToOffer();
    }

    private static (Offer? Offer, List<CostSample> Samples) Price(
        Sampler sampler, Offer region, OfferSettings settings, Random random)
    {
        var axes = new OfferedPoints(region).FreeAxes;
        var paper = settings.Method == OfferMethod.Paper;
        var inBox = paper && axes is { P: 1, Q: 1 };
        var count = settings.CostSamples ?? (inBox ? PaperRegion.CostSamples : CostSamples[(int)axes.Dot(axes)]);
        var samples = inBox
            ? CostSampling.InBox(sampler, new Box(region.Min, region.Max), count, random)
            : CostSampling.InOffer(sampler, region, count, random);
        var kind = paper && settings.CostModel == CostModelKind.Auto ? CostModelKind.Quadratic : settings.CostModel;
        return (samples.Count == 0 ? null : CostFit.Fit(region, axes, samples, kind), samples);
    }
}
