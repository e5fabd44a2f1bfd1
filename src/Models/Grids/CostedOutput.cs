namespace FlexSim.Models.Grids;

/// <summary>What a generator or unit feeds in, and what that costs it.</summary>
internal readonly record struct CostedOutput(Power Power, double CostPerHour);
