using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace FlexSim.Cli.Tests.Layout;

/// <summary>
/// Which folders of a project use which, by the compiler's reading of its source. A type belongs to the folder of its file,
/// whatever its namespace; a subfolder is part of its folder; and the files beside the project's own count as one folder, ".".
/// </summary>
internal sealed class FolderGraph
{
    private readonly ConcurrentDictionary<(string From, string To), string> uses = new();

    /// <param name="assembly">The project's assembly, whose name gives it the others' internal types.</param>
    /// <param name="files">Each file's path inside the project, and its text.</param>
    public FolderGraph(string assembly, IEnumerable<(string Path, string Text)> files)
    {
        var trees = files.AsParallel().Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path)).ToList();
        var libraries = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) != assembly)
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create(
            assembly, trees, libraries, new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true));

        // Binding is slow, so only the names that could be another folder's, and could add a use, are bound.
        var homes = trees.SelectMany(tree => Declared(tree).Select(name => (Name: name, Folder: FolderOf(tree))))
            .Distinct().ToLookup(entry => entry.Name, entry => entry.Folder);
        Parallel.ForEach(trees.Where(tree => !tree.FilePath.EndsWith(".g.cs", StringComparison.Ordinal)), tree =>
        {
            var (model, from) = (compilation.GetSemanticModel(tree), FolderOf(tree));
            var names = tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
                .Where(name => homes[name.Identifier.Text].Any(to => to != from && !Uses(from, to)));
            foreach (var name in names)
            {
                var info = model.GetSymbolInfo(name);
                if ((info.Symbol ?? info.CandidateSymbols.FirstOrDefault()) is { Kind: not SymbolKind.Namespace } symbol
                    && symbol.Locations is [{ SourceTree: { } home }, ..] && FolderOf(home) != from)
                {
                    uses.TryAdd((from, FolderOf(home)), $"{tree.FilePath} names {name.Identifier} of {home.FilePath}");
                }
            }
        });
    }

    public int Count => uses.Count;

    public bool Uses(string from, string to) => uses.ContainsKey((from, to));

    /// <summary>One example of each use that lies on a circle.</summary>
    public List<string> UsesInCircles() =>
        [.. uses.Where(use => Reaches(use.Key.To, use.Key.From, [])).Select(use => use.Value).Order(StringComparer.Ordinal)];

    private bool Reaches(string from, string to, HashSet<string> seen) =>
        from == to || (seen.Add(from) && uses.Keys.Any(use => use.From == from && Reaches(use.To, to, seen)));

    private static string FolderOf(SyntaxTree tree) => tree.FilePath.Split('/') is [var folder, _, ..] ? folder : ".";

    /// <summary>The names by which code reaches into a file: its types and its extension methods.</summary>
    private static IEnumerable<string> Declared(SyntaxTree tree) =>
        tree.GetRoot().DescendantNodes(node => node is not BaseMethodDeclarationSyntax).Select(node => node switch
        {
            BaseTypeDeclarationSyntax type => type.Identifier.Text,
            DelegateDeclarationSyntax type => type.Identifier.Text,
            MethodDeclarationSyntax { ParameterList.Parameters: [var first, ..] } method
                when first.Modifiers.Any(SyntaxKind.ThisKeyword) => method.Identifier.Text,
            _ => null,
        }).OfType<string>();
}
