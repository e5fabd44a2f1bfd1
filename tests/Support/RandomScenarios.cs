using System.Diagnostics;

namespace FlexSim.Support;

/// <summary>
/// Ordinary one-period scenarios, from <c>random_scenarios.py</c> beside this file. Some have no feasible merged grid.
/// </summary>
internal static class RandomScenarios
{
    private const string Script = """
        import sys
        sys.path.insert(0, sys.argv[1])
        from random_scenarios import write
        for seed in sys.argv[3:]: write(int(seed), sys.argv[2] + '/' + seed)
        """;

    /// <summary>Writes a folder for each seed, and returns the scenarios' files.</summary>
    public static string[] Write(string folder, params IEnumerable<int> seeds)
    {
        string[] names = [.. seeds.Select(seed => FormattableString.Invariant($"{seed}"))];
        using var python = Process.Start("python3", ["-B", "-c", Script, Repository.File("tests/Support"), folder, .. names]);
        python.WaitForExit();
        return python.ExitCode == 0
            ? [.. names.Select(name => Path.Combine(folder, name, "scenario.yaml"))]
            : throw new InvalidOperationException("The scenario generator failed.");
    }
}
