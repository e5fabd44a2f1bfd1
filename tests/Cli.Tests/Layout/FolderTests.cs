namespace FlexSim.Cli.Tests.Layout;

public class FolderTests
{
    private static readonly string Configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;

    [Theory]
    [InlineData("Models")]
    [InlineData("Actors")]
    [InlineData("Simulation")]
    [InlineData("Cli")]
    public void No_folders_of_a_project_use_each_other_in_a_circle(string project)
    {
        var graph = new FolderGraph($"FlexSim.{project}", [.. Written(project), .. Generated(project)]);

        var circles = graph.UsesInCircles();

        Assert.NotEqual(0, graph.Count);
        Assert.True(circles.Count == 0, $"Folders of src/{project} use each other in a circle:\n{string.Join('\n', circles)}");
    }

    [Theory]
    [InlineData("A.Limit")]
    [InlineData("new A().GetHashCode()")]
    [InlineData("2.Twice()")]
    public void A_circle_is_found_though_all_its_types_share_a_namespace(string use)
    {
        var graph = new FolderGraph("Sample",
        [
            ("One/A.cs", "class A { public const int Limit = 1; B b; }"),
            ("One/X.cs", "static class X { public static int Twice(this int n) => n; }"),
            ("Two/Deep/B.cs", "class B { C c; }"),
            ("C.cs", $"class C {{ int F() => {use}; }}"),
            ("Above/D.cs", "class D { A a; }"),
        ]);

        Assert.Equal(["C.cs", "One/A.cs", "Two/Deep/B.cs"], graph.UsesInCircles().Select(text => text.Split(' ')[0]));
    }

    [Fact]
    public void A_member_with_the_name_of_a_type_is_no_use_of_it()
    {
        var graph = new FolderGraph(
            "Sample", [("One/A.cs", "class A { B b; }"), ("Two/B.cs", "class B { int A; int F() => A; }")]);

        Assert.True(graph.Uses("One", "Two"));
        Assert.Empty(graph.UsesInCircles());
    }

    private static IEnumerable<(string, string)> Written(string project)
    {
        var folder = Repository.File($"src/{project}");
        return Directory.EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Select(path => (Path.GetRelativePath(folder, path).Replace('\\', '/'), File.ReadAllText(path)));
    }

    /// <summary>What the build wrote: the global usings, and the classes of the .proto files, which are in Protocol.</summary>
    private static IEnumerable<(string, string)> Generated(string project) =>
        Directory.EnumerateFiles(Repository.File($"artifacts/obj/{project}/{Configuration}"), "*.cs")
            .Select(path => ($"Protocol/{Path.GetFileNameWithoutExtension(path)}.g.cs", File.ReadAllText(path)));
}
