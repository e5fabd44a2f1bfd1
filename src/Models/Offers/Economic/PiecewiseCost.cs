using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Pieces;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Economic;

/// <summary>The cost of an offer in the making: exact where the TSO may land, and elsewhere just too high to lure it.</summary>
/// <param name="frame">The coordinates.</param>
/// <param name="book">The markets so far, and later.</param>
/// <param name="baseCost">A cost per hour that the pieces add to, which keeps their coefficients short.</param>
/// <param name="isConstant">Whether every dispatch costs that, so that there is nothing to fit.</param>
internal sealed class PiecewiseCost(OfferFrame frame, MarketBook book, double baseCost, bool isConstant)
{
    private readonly List<Market> markets = book.Markets;
    private readonly Envelope envelope = new(frame.Free, book.Resolution.MostCosts, axisOf: null);

    /// <summary>The state of the PCC at each demand.</summary>
    private readonly List<PccPoint> states = [];

    public double BaseCost => baseCost;

    /// <summary>At least one piece.</summary>
    public IEnumerable<Piece> Pieces => envelope.Pieces.DefaultIfEmpty(Piece.Flat(default, 0, default, axis: -1));

    public List<CostSample> Samples { get; } = [];

    /// <summary>
    /// Pins the cost at the best point of a new market. Its prices are a slope there, but often one between pieces.
    /// </summary>
    public void Keep(Market market)
    {
        Heed(market);
        if (!isConstant)
        {
            Add(market.Best, isOnFace: false);
        }
    }

    /// <summary>Makes the demands as strict as a market asks.</summary>
    public void Heed(Market market)
    {
        for (var k = 0; k < states.Count; k++)
        {
            Heed(market, envelope.Demands[k], states[k]);
        }
    }

    /// <inheritdoc cref="Envelope.Improve"/>
    public void Improve(int splits) => envelope.Improve(splits);

    /// <inheritdoc cref="Envelope.Grow"/>
    public void Grow() => envelope.Grow(book.Resolution.MostCosts);

    /// <summary>Fits once more with a share of the pieces that were held back, when some such fits are left.</summary>
    public void ImproveWithSpares(int fitsLeft)
    {
        envelope.Spare -= envelope.Spare / fitsLeft;
        envelope.Improve(splits: 1);
    }

    /// <summary>Adds a sample to the demands, and says whether the present pieces miss it.</summary>
    public bool Learn(RegionSample sample, PieceTable? present)
    {
        if (isConstant)
        {
            return false;
        }

        var demand = Add(sample, isOnFace: true);
        Samples.Add(new CostSample(sample.Point, sample.Value, sample.Gradient));
        return present?.Max(demand.At) is not { } value || value < demand.Floor || value > demand.Ceiling(0);
    }

    private Demand Add(RegionSample sample, bool isOnFace)
    {
        var y = frame.ToY(sample.Point);
        var demand = new Demand(DemandKind.Touch, y, sample.Value - baseCost, frame.SlopeInY(y, sample.Gradient) * frame.Free)
        {
            IsOnFace = isOnFace,
            Depth = book.Resolution.LoosestDepth,
            Tolerance = markets.Count > 0 ? double.MaxValue : Delivery.ToleranceMva,
        };
        foreach (var market in markets)
        {
            Heed(market, demand, sample.Point);
        }

        envelope.Add(demand);
        states.Add(sample.Point);
        return demand;
    }

    /// <summary>The strictest market says how steep a sample is: by how fast the TSO would lose if it went that way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Heed(Market market, Demand demand, PccPoint x)
    {
        demand.Depth = double.MinNative(demand.Depth, market.DepthAt(demand.At));
        if (market.ToleranceAt(demand.At, x, baseCost + demand.Value) is var tolerance && tolerance < demand.Tolerance)
        {
            demand.Tolerance = tolerance;
            demand.Steepness = demand.IsOnFace ? (demand.Slope - market.Slope).Length : 0;
        }
    }
}
