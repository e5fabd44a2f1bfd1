namespace FlexSim.Models.Grids;

/// <summary>Tap changers that move together, by a <i>shift</i> of whole steps from where they stand.</summary>
/// <param name="Changers">Their places in <see cref="Feeder.Taps"/>.</param>
/// <param name="Least">The least shift that all can make in this period; at most 0.</param>
/// <param name="Most">The largest; at least 0.</param>
internal sealed record TapGroup(int[] Changers, int Least, int Most);

/// <summary>The moves that a feeder's tap changers have in one period, as one shift for each group.</summary>
internal sealed class TapLayout
{
    public TapLayout(Feeder feeder)
    {
        Feeder = feeder;
        var (taps, branches) = (feeder.Taps, feeder.Grid.Branches);
        int[] free = [.. Enumerable.Range(0, taps.Count)
            .Where(k => branches[taps[k].Branch].InService && taps[k].Lowest < taps[k].Highest)];
        var upstream = Reached(free);
        var first = Group(free.Where(k => upstream.Contains(Ends(k).Low) || upstream.Contains(Ends(k).High)));
        Head = first.Least < first.Most ? HeadTaps.Of(feeder, first, upstream) : null;

        // Transformers in parallel would drive a current around their loop if they moved apart.
        var others = free.Except(Head is null ? [] : first.Changers).GroupBy(Ends).Select(Group);
        Groups = [.. (Head is null ? others : others.Prepend(first)).Where(group => group.Least < group.Most)];

        (int Low, int High) Ends(int k) => branches[taps[k].Branch] is var b && b.FromBus < b.ToBus
            ? (b.FromBus, b.ToBus)
            : (b.ToBus, b.FromBus);

        TapGroup Group(IEnumerable<int> members) => new(
            [.. members],
            members.Select(k => taps[k].Lowest - taps[k].Position).DefaultIfEmpty().Max(),
            members.Select(k => taps[k].Highest - taps[k].Position).DefaultIfEmpty().Min());
    }

    public Feeder Feeder { get; }

    /// <summary>The groups that can move.</summary>
    public TapGroup[] Groups { get; }

    /// <summary>What the first group does, if that only rescales the PCC's voltage.</summary>
    public HeadTaps? Head { get; }

    /// <summary>The shifts that move nothing.</summary>
    public int[] Rest => new int[Groups.Length];

    /// <summary>The position of each tap changer after some shifts.</summary>
    public int[] PositionsAt(IReadOnlyList<int> shifts)
    {
        var positions = Feeder.TapPositions;
        foreach (var (group, shift) in Groups.Zip(shifts))
        {
            Array.ForEach(group.Changers, k => positions[k] += shift);
        }

        return positions;
    }

    public int[] ShiftsTo(IReadOnlyList<int> positions) =>
        Array.ConvertAll(Groups, group => positions[group.Changers[0]] - Feeder.Taps[group.Changers[0]].Position);

    /// <summary>The feeder with its taps fixed after some shifts.</summary>
    public Feeder At(IReadOnlyList<int> shifts) => Feeder.HeldAt(PositionsAt(shifts));

    /// <summary>The same with the head's taps at rest, and their reach put into the range of the PCC's voltage.</summary>
    public Feeder Stretched(IReadOnlyList<int> shifts) => Head?.Stretch(At([0, .. shifts.Skip(1)])) ?? At(shifts);

    /// <summary>The buses that the PCC reaches without passing the branches of some tap changers.</summary>
    public HashSet<int> Reached(IEnumerable<int> changers)
    {
        var closed = changers.Select(k => Feeder.Taps[k].Branch).ToHashSet();
        var links = Feeder.Grid.Branches.Where((branch, k) => branch.InService && !closed.Contains(k))
            .SelectMany(b => new[] { (Near: b.FromBus, Far: b.ToBus), (Near: b.ToBus, Far: b.FromBus) })
            .ToLookup(link => link.Near, link => link.Far);
        HashSet<int> reached = [Feeder.Pcc.Number];
        for (var open = new Stack<int>(reached); open.TryPop(out var bus);)
        {
            foreach (var far in links[bus].Where(reached.Add))
            {
                open.Push(far);
            }
        }

        return reached;
    }
}
