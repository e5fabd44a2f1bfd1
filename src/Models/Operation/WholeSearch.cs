namespace FlexSim.Models.Operation;

/// <summary>A local search over whole numbers, for problems in which each try is an OPF of the transmission grid.</summary>
internal static class WholeSearch
{
    /// <summary>The most OPFs. With many tap changers, more would try further neighbours, each of which gains little.</summary>
    private const int MostTries = 16;

    /// <summary>The best result; the first start's if none has a finite cost.</summary>
    /// <param name="starts">The choices to try first.</param>
    /// <param name="near">For an axis and its value in the best choice so far, the values to try in its place.</param>
    /// <param name="solve">The result of a choice, with its cost; infinite for a failure.</param>
    public static T Best<T>(
        IEnumerable<int[]> starts, Func<int, int, IEnumerable<int>> near, Func<int[], (T Result, double Cost)> solve)
    {
        List<(int[] Choice, (T Result, double Cost) Solved)> tried = [];
        foreach (var start in starts)
        {
            Try(start);
        }

        for (var known = 0; known < tried.Count;)
        {
            known = tried.Count;
            for (var axis = 0; axis < tried[0].Choice.Length && tried.Count < MostTries; axis++)
            {
                var best = tried.MinBy(one => one.Solved.Cost).Choice;
                foreach (var value in near(axis, best[axis]))
                {
                    Try([.. best[..axis], value, .. best[(axis + 1)..]]);
                }
            }
        }

        return tried.MinBy(one => one.Solved.Cost).Solved.Result;

        void Try(int[] choice)
        {
            if (tried.Count < MostTries && !tried.Exists(one => one.Choice.SequenceEqual(choice)))
            {
                tried.Add((choice, solve(choice)));
            }
        }
    }
}
