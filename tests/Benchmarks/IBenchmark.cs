namespace FlexSim.Benchmarks;

/// <summary>One measurement. It prints a Markdown table whose ratios all come from the same run.</summary>
internal interface IBenchmark
{
    /// <summary>The word that selects it on the command line.</summary>
    string Name { get; }

    /// <summary>Measures, prints, and says whether every target was met.</summary>
    Task<bool> RunAsync();
}
