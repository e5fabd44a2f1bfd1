using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Profiles;

internal sealed class ProfileFile
{
    public static ProfileFile Read(string path) => throw new NotImplementedException();

    public static double[] SampleList(string path, IReadOnlyList<(int Line, double Value)> rows, ProfileRequest request, Horizon horizon) =>
        [.. rows.Select(row => row.Value)];

    public double[] Sample(ProfileRequest request, Horizon horizon) => throw new NotImplementedException();
}
