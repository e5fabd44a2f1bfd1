using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.OwnOfferMethod;

/// <summary>Ignores the network, and makes up for it by offering only the middle of what the units can do.</summary>
internal sealed class CautiousBox : IOfferMethod
{
    public Offer? MakeOffer(Feeder feeder, int seed, CancellationToken cancellation)
    {
        var buses = feeder.Grid.Buses.Where(bus => bus.Type != BusType.Isolated).ToList();
        var load = new PccPoint(buses.Sum(bus => bus.LoadMw), buses.Sum(bus => bus.LoadMvar), 0);
        var least = new PccPoint(
            Sum(unit => unit.Capability.MinPMw), Sum(unit => unit.Capability.MinQMvar), feeder.Pcc.MinVoltagePu);
        var most = new PccPoint(
            Sum(unit => unit.Capability.MaxPMw), Sum(unit => unit.Capability.MaxQMvar), feeder.Pcc.MaxVoltagePu);
        var center = 0.5 * (least + most) - load;
        var reach = new PccPoint(0.3, 0.05, 0.2) * (most - least);

        // One plane for the cost: as if all units moved together from their least to their largest output.
        double low = Sum(unit => unit.ActiveCost.At(unit.Capability.MinPMw));
        double high = Sum(unit => unit.ActiveCost.At(unit.Capability.MaxPMw));
        var slope = most.P > least.P ? (high - low) / (most.P - least.P) : 0;
        return new Offer(center - reach, center + reach, center, Scale: new PccPoint(1, 1, 1))
        {
            CostPlanes = [new Plane((low + high) / 2, new PccPoint(slope, 0, 0))],
        };

        double Sum(Func<Unit, double> of) => feeder.Units.Sum(of);
    }
}
