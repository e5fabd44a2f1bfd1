using FlexSim.Models.Flexibility;
using FlexSim.Models.Pieces;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Economic;

/// <summary>
/// The limits of an offer in the making: outside every market's best point, and inside every boundary point found.
/// </summary>
internal sealed class BoundaryFit
{
    /// <summary>
    /// A sliver closes to nothing at its corners, where any margin would cut them off. So it may be this much too thick.
    /// </summary>
    public const double SlackMva = 0.4 * Delivery.ToleranceMva;

    /// <summary>The room that a tested point must have, as a share of the depth: half the margin that the demands keep.</summary>
    private const double Clearance = Demand.MarginShare / 2;

    private readonly OfferFrame frame;
    private readonly List<Market> markets;
    private readonly MarketBook book;
    private readonly Random random;
    private readonly Envelope envelope;

    /// <summary>The faces of the cube that are limits of the PCC's voltage, and so need neither a piece nor a test.</summary>
    private readonly Piece?[] exactWalls;

    public BoundaryFit(Sampler sampler, OfferFrame frame, MarketBook book, Random random)
    {
        (this.frame, markets, this.book, this.random) = (frame, book.Markets, book, random);
        Prober = new BoundaryProbe(sampler, frame);
        exactWalls =
        [
            frame.MinPu == sampler.Feeder.Pcc.MinVoltagePu ? Wireframe.Walls[4] : null,
            frame.MaxPu == sampler.Feeder.Pcc.MaxVoltagePu ? Wireframe.Walls[5] : null,
        ];

        // Faces run a long way along v, and a sliver's along its leading axis, so they are best written as functions of those.
        var preference = new PccPoint(1, 1, 0.5).With(1 - frame.Leading, frame.IsBent ? 1.5 : 1);
        envelope = new Envelope(
            frame.Free,
            Resolution.MostLimits,
            normal => Enumerable.Range(0, 3).MaxBy(axis => Math.Abs(normal[axis]) * preference[axis]));
    }

    public Resolution Resolution => book.Resolution;

    public BoundaryProbe Prober { get; }

    public IEnumerable<Piece> Pieces => envelope.Pieces;

    /// <summary>Points all over the offered surface, as of the last <see cref="Trace"/>; never none.</summary>
    public List<PccPoint> Surface { get; private set; } = [default];

    /// <summary>The true boundary points found so far.</summary>
    public List<PccPoint> Samples { get; } = [];

    /// <summary>Takes over the limits of an earlier offer of the same region.</summary>
    public void Adopt(OfferShape earlier)
    {
        foreach (var limit in earlier.Limits)
        {
            envelope.Adopt(Piece.OfLimit(limit));
        }

        Trace();
    }

    /// <summary>Keeps the best point of a new market offered.</summary>
    public void Keep(Market market)
    {
        Heed(market);
        envelope.Add(new Demand(DemandKind.AtMost, market.At, 0, default) { Depth = DepthAt(market.At) });
    }

    /// <summary>Makes the demands as strict as a market asks.</summary>
    public void Heed(Market market)
    {
        foreach (var demand in envelope.Demands)
        {
            demand.Depth = double.MinNative(demand.Depth, market.DepthAt(demand.At));
        }
    }

    /// <inheritdoc cref="Envelope.Improve"/>
    public void Improve(int splits) => envelope.Improve(splits);

    /// <inheritdoc cref="Envelope.Grow"/>
    public void Grow() => envelope.Grow(Resolution.MostLimits);

    /// <inheritdoc cref="Envelope.Cover"/>
    public void Cover() => envelope.Cover();

    /// <summary>Finds the true boundary behind points all over the offered surface, which at first is the cube's.</summary>
    public void Survey()
    {
        HashSet<(Piece?, (int, int, int))> taken = [];
        var isFirst = !Pieces.Any();
        List<Probe> probes =
        [
            .. Trace().Where(point => (point.Pieces.Length == 1 || !isFirst)
                    && taken.Add((point.Pieces is [var face] ? face : null, point.At.Cell(Resolution.SurveySpacing))))
                .Select(ProbeAt).Where(probe => probe.Outward != default),
        ];

        // Most rays square to the cube would miss the region. Those from its middle cannot, unless it is bent.
        if (isFirst && !frame.IsBent && markets.Count > 0)
        {
            var middle = Box.Around(markets.Select(market => market.At)).Center;
            probes = probes.ConvertAll(probe => (probe.At - middle).Unit() is var way && middle + 0.8 * way is var y
                ? new Probe(y, way, Clearance * DepthAt(y))
                : probe);
        }

        foreach (var finding in Prober.Find(probes, isSurvey: true).OfType<Finding>())
        {
            Learn(finding, caution: 1);
        }
    }

    /// <summary>The corners of the offered surface, and points on its edges and faces. None if nothing is offered.</summary>
    public List<SurfacePoint> Trace()
    {
        var surface = Wireframe.Of(Pieces, frame.Free, random);
        Surface = surface.Count > 0 ? surface.ConvertAll(point => point.At) : Surface;
        return surface;
    }

    /// <summary>The way out is halfway between the faces' normals. A steep piece leaves less room for the same margin.</summary>
    public Probe ProbeAt(SurfacePoint point)
    {
        var (outward, steepest, onVoltageLimit) = (default(PccPoint), 1.0, false);
        foreach (var piece in point.Pieces)
        {
            if (piece == exactWalls[0] || piece == exactWalls[1])
            {
                onVoltageLimit = true;
            }
            else
            {
                var slope = piece.Near(point.At).Gradient;
                (outward, steepest) = (outward + slope.Unit(), Math.Max(steepest, slope.Length));
            }
        }

        outward = onVoltageLimit ? outward with { V = 0 } : outward;
        return outward.Length > 1e-9 ? new Probe(point.At, outward.Unit(), Clearance * DepthAt(point.At) / steepest) : default;
    }

    /// <summary>The demand to stay inside a boundary point, by some times the usual margin.</summary>
    public Demand DemandAt(Finding finding, double caution) => new(DemandKind.Touch, finding.At, 0, finding.Normal)
    {
        Depth = caution * DepthAt(finding.At),
        Slack = Slack(finding.Normal),
        IsOnFace = finding.OnRay,
    };

    public void Learn(Finding finding, double caution)
    {
        envelope.Add(DemandAt(finding, caution));
        Samples.Add(frame.ToX(finding.At));
    }

    /// <summary>Demands that a point be outside by some height.</summary>
    public void Exclude(PccPoint y, PccPoint normal, double height, double caution) => envelope.Add(
        new Demand(DemandKind.AtLeast, y, height, normal)
        {
            Depth = caution * DepthAt(y),
            Slack = Slack(normal),
            IsOnFace = false,
        });

    public double DepthAt(PccPoint y) => Market.DepthAt(markets, y, Resolution.LoosestDepth);

    private double Slack(PccPoint normal)
    {
        var thin = 1 - frame.Leading;
        return frame.IsBent && frame.Free[thin] > 0 ? SlackMva * Math.Abs(normal[thin]) / frame.Scale[thin] : 0;
    }
}
