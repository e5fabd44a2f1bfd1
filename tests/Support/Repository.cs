using Xunit;

namespace FlexSim.Support;

/// <summary>Finds the checkout, and the folder of public grids and profiles beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A path under <c>../shared</c>. Without that folder the calling test is skipped, or fails in CI.</summary>
    public static string Shared(string relativePath)
    {
        var folder = Path.GetFullPath(Path.Combine(Root, "..", "shared"));
        if (!Directory.Exists(folder))
        {
            var reason = $"The public grids and profiles are not in {folder}.";
            Skip.If(Environment.GetEnvironmentVariable("CI") != "true", reason);
            throw new DirectoryNotFoundException(reason);
        }

        return Path.Combine(folder, relativePath);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "FlexSim.sln")))
        {
            folder = folder.Parent ?? throw new DirectoryNotFoundException("Run the tests from a checkout of FlexSim.");
        }

        return folder.FullName;
    }
}
