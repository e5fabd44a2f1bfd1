using System.Reflection;
using PublicApiGenerator;

namespace FlexSim.Simulation.Tests.PublicApi;

/// <summary>Users build on the public API, so every change to it must be made on purpose and show in review.</summary>
public class PublicApiTests
{
    [Theory]
    [InlineData("FlexSim.Models")]
    [InlineData("FlexSim.Actors")]
    [InlineData("FlexSim.Simulation")]
    public void The_public_API_is_the_approved_one(string library)
    {
        var approved = Repository.File($"tests/Simulation.Tests/PublicApi/{library}.txt");
        var options = new ApiGeneratorOptions { IncludeAssemblyAttributes = false };
        var actual = Assembly.Load(library).GeneratePublicApi(options).ReplaceLineEndings("\n").Trim() + "\n";
        if (Environment.GetEnvironmentVariable("FLEXSIM_APPROVE_API") == "1")
        {
            File.WriteAllText(approved, actual);
        }

        Assert.True(
            File.ReadAllText(approved) == actual,
            $"The public API of {library} has changed. If that is meant, run: FLEXSIM_APPROVE_API=1 ./test.sh --filter PublicApi");
    }
}
