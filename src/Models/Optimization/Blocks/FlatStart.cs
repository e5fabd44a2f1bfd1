using FlexSim.Models.Grids;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>
/// Angles at which next to nothing flows: each island's reference angle, turned by transformers' vector groups.
/// </summary>
internal static class FlatStart
{
    /// <summary>A smaller shift steers flow around a mesh and says little about the angles.</summary>
    private const double VectorGroupDeg = 25;

    /// <summary>By bus. An island without a reference, as an outage can leave one, holds the angle of its first bus.</summary>
    public static (double AngleDeg, bool Held)[] Angles(Grid grid, Dictionary<int, int> index)
    {
        var neighbours = grid.Buses.Select(_ => new List<(int Bus, double TurnDeg)>(2)).ToArray();
        foreach (var branch in grid.Branches.Where(branch => branch.InService))
        {
            int from = index[branch.FromBus], to = index[branch.ToBus];
            var shift = Math.Abs(branch.ShiftDeg) >= VectorGroupDeg ? branch.ShiftDeg : 0;
            neighbours[from].Add((to, -shift));
            neighbours[to].Add((from, shift));
        }

        var angles = new (double AngleDeg, bool Held)[grid.Buses.Count];
        var reached = grid.Buses.Select(bus => !bus.InService).ToArray();
        var all = Enumerable.Range(0, angles.Length);
        Spread([.. all.Where(bus => grid.Buses[bus].Type == BusType.Reference)]);
        foreach (var bus in all.Where(bus => !reached[bus]))
        {
            Spread([bus]);
        }

        return angles;

        void Spread(List<int> queue)
        {
            queue.ForEach(root => (angles[root], reached[root]) = ((grid.Buses[root].AngleDeg, true), true));
            for (var next = 0; next < queue.Count; next++)
            {
                foreach (var (bus, turnDeg) in neighbours[queue[next]])
                {
                    if (!reached[bus])
                    {
                        (angles[bus].AngleDeg, reached[bus]) = (angles[queue[next]].AngleDeg + turnDeg, true);
                        queue.Add(bus);
                    }
                }
            }
        }
    }
}
