namespace FlexSim.Models.PowerFlow;

/// <summary>
/// A minimum-degree order of a graph's nodes, with the pattern of the factors that it gives. A radial grid gets no fill-in.
/// </summary>
internal sealed class EliminationOrder
{
    public EliminationOrder(int nodes, IEnumerable<(int From, int To)> edges)
    {
        var neighbours = Array.ConvertAll(new int[nodes], _ => new HashSet<int>());
        foreach (var (from, to) in edges.Where(edge => edge.From != edge.To))
        {
            neighbours[from].Add(to);
            neighbours[to].Add(from);
        }

        Rank = new int[nodes];
        Array.Fill(Rank, -1);
        Starts = new int[nodes + 1];
        List<int> later = [];
        var queue = new PriorityQueue<int, long>(Enumerable.Range(0, nodes).Select(node => (node, Key(node))));
        for (var step = 0; queue.TryDequeue(out var node, out var key);)
        {
            // A node is queued again whenever its degree changes; the older entries are stale.
            if (Rank[node] >= 0 || key != Key(node))
            {
                continue;
            }

            later.AddRange(neighbours[node]);
            for (var a = Starts[step]; a < later.Count; a++)
            {
                var joined = neighbours[later[a]];
                for (var b = Starts[step]; b < later.Count; b++)
                {
                    _ = a == b ? joined.Remove(node) : joined.Add(later[b]);
                }

                queue.Enqueue(later[a], Key(later[a]));
            }

            neighbours[node] = null!;
            Rank[node] = step;
            Starts[++step] = later.Count;
        }

        Later = [.. later.Select(node => Rank[node])];
        for (var step = 0; step < nodes; step++)
        {
            Later.AsSpan(Starts[step]..Starts[step + 1]).Sort();
        }

        long Key(int node) => (long)neighbours[node].Count << 32 | (uint)node;
    }

    /// <summary>The step at which each node is eliminated.</summary>
    public int[] Rank { get; }

    /// <summary>Where each step's entries begin in <see cref="Later"/>.</summary>
    public int[] Starts { get; }

    /// <summary>For each step, in rising order, the later steps that it is coupled to: a row of U and a column of L.</summary>
    public int[] Later { get; }
}
