using FlexSim.Actors.Protocol;

namespace FlexSim.Simulation.ReadModel;

/// <summary>The messages of one type that a link carried one way in a period. Lost tries count.</summary>
/// <param name="Up">Whether they went from the DSO to the TSO.</param>
/// <param name="Type">What they carried.</param>
internal sealed record Traffic(bool Up, string Type)
{
    public long Messages { get; private set; }

    /// <summary>Their serialized size.</summary>
    public long Bytes { get; private set; }

    public void Add(Passage passage)
    {
        var tries = passage.LostTries + 1L;
        (Messages, Bytes) = (Messages + tries, Bytes + tries * passage.Message.CalculateSize());
    }
}
