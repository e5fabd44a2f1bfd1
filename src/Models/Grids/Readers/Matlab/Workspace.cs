using FlexSim.Models.Input;

namespace FlexSim.Models.Grids.Readers.Matlab;

/// <summary>What a name holds.</summary>
/// <param name="Line">The line of the statement that first set it.</param>
/// <param name="Value">Its numbers; null if the statement could not be evaluated.</param>
/// <param name="Fault">Why not. It becomes an error only if the value is needed.</param>
internal sealed record Variable(int Line, Matrix? Value, InputException? Fault = null)
{
    /// <summary>What it holds if it was set to a quoted text.</summary>
    public string? Text { get; init; }

    public Matrix Numbers => Value ?? throw Fault!;
}

/// <summary>A script's variables. A field is a variable with a dot in its name.</summary>
internal sealed class Workspace(Scanner scanner)
{
    /// <summary>Bounds time and memory: a short script can ask for any amount of both.</summary>
    private const long MaxWork = 250_000_000;

    private long work;

    public Dictionary<string, Variable> Variables { get; } = [];

    public bool IsExhausted => work > MaxWork;

    /// <summary>Counts the entries that an operation produced.</summary>
    public Matrix Charge(Matrix result)
    {
        Charge(result.Values.Length + 20);
        return result;
    }

    public void Charge(long entries)
    {
        work += entries;
        if (IsExhausted)
        {
            throw scanner.Error(
                "The file computes more than a case file may.", "Run it in MATLAB or Octave and store the result with savecase.");
        }
    }
}
