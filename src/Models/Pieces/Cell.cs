namespace FlexSim.Models.Pieces;

/// <summary>A piece of an envelope in the making, with the demands that it answers for.</summary>
internal sealed class Cell(Piece piece, double steepness)
{
    public Piece Piece { get; set; } = piece;

    /// <summary>The piece's value at each demand.</summary>
    public double[] Values { get; set; } = [];

    /// <summary>The length of its gradient where it matters most.</summary>
    public double Steepness { get; set; } = steepness;

    /// <summary>The power of two that its coefficients are multiples of; 0 before its first fit.</summary>
    public double Quantum { get; set; }

    /// <summary>How many bands its members are typically off; at least 1. It keeps that many times their margin.</summary>
    public double Misfit { get; set; } = 1;

    /// <summary>The demands that it explains best.</summary>
    public List<int> Members { get; } = [];

    /// <summary>How many members came or went, or were found wanting, since its last fit.</summary>
    public int Changes { get; set; }
}
