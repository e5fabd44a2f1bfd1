namespace FlexSim.Actors.Runtime;

/// <summary>A message for the actor that writes a stream in this process.</summary>
internal sealed record ToStream(string Stream, object Message);
