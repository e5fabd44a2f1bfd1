using FlexSim.Models.Grids;

namespace FlexSim.Simulation.Scenarios.Mistakes;

/// <summary>Roughly the most power that a feeder could carry between its PCC and each bus, found without a solve.</summary>
internal static class Reach
{
    /// <summary>
    /// In MVA, by bus number: the least of what the ratings allow and of v² / 2z, beyond which the voltage collapses. z is the
    /// least impedance of any path. In a mesh, only the branches at the two ends are sure to carry it all.
    /// </summary>
    public static Dictionary<int, double> Of(Grid grid)
    {
        var live = grid.Buses.Where(bus => bus.InService).Select(bus => bus.Number).ToHashSet();
        var branches = grid.Branches.Where(b => b.InService && live.Contains(b.FromBus) && live.Contains(b.ToBus)).ToList();
        var links = branches.SelectMany(b => new[] { (Near: b.FromBus, Far: b.ToBus, b), (Near: b.ToBus, Far: b.FromBus, b) })
            .ToLookup(link => link.Near, link => (link.Far, Branch: link.b));
        var pcc = grid.Buses.First(bus => bus.Type == BusType.Reference).Number;
        var (radial, atPccMva) = (branches.Count < live.Count, RatingsAt(pcc));
        Dictionary<int, double> reach = [];
        var queue = new PriorityQueue<(int Bus, double WeakestMva), double>([((pcc, double.PositiveInfinity), 0)]);
        while (queue.TryDequeue(out var end, out var impedancePu))
        {
            var ratedMva = radial || end.Bus == pcc ? end.WeakestMva : Math.Min(atPccMva, RatingsAt(end.Bus));
            if (reach.TryAdd(end.Bus, Math.Min(ratedMva, grid.BaseMva / (2 * impedancePu))))
            {
                queue.EnqueueRange(links[end.Bus].Select(link => (
                    (link.Far, Math.Min(end.WeakestMva, link.Branch.RatingMva)),
                    impedancePu + double.Hypot(link.Branch.ResistancePu, link.Branch.ReactancePu))));
            }
        }

        return reach;

        double RatingsAt(int bus) => links[bus].Sum(link => link.Branch.RatingMva);
    }
}
