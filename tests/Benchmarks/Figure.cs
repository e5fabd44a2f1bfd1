namespace FlexSim.Benchmarks;

/// <summary>A measured value, with its target if it has one.</summary>
internal sealed record Figure(string What, double Value, double? AtMost = null, double? AtLeast = null)
{
    private bool IsMet => !double.IsNaN(Value) && !(Value > AtMost) && !(Value < AtLeast);

    /// <summary>Prints a table, and says whether every target is met.</summary>
    public static bool Print(Figure[] figures)
    {
        Console.WriteLine("\n| Figure | Measured | Target |\n|---|---|---|");
        foreach (var figure in figures)
        {
            var target = figure.AtMost is { } most ? $"at most {most}" : figure.AtLeast is { } least ? $"at least {least}" : "";
            Console.WriteLine($"| {figure.What} | {figure.Value:G4} | {target}{(figure.IsMet ? "" : ", missed")} |");
        }

        return Array.TrueForAll(figures, figure => figure.IsMet);
    }
}
