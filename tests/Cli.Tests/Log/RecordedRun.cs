using System.Globalization;
using System.Security.Cryptography;
using Microsoft.VisualBasic.FileIO;
using SearchOption = System.IO.SearchOption;

namespace FlexSim.Cli.Tests.Log;

/// <summary>One unbroken run of <c>Inputs/scenario.yaml</c>, made once, whose input files are then deleted.</summary>
public sealed class RecordedRun : IAsyncLifetime, IDisposable
{
    private readonly TempFolder scratch = new();

    public static string Scenario => Repository.File("tests/Cli.Tests/Log/Inputs/scenario.yaml");

    public string Folder => scratch["run"];

    /// <summary>What <c>run --json</c> printed.</summary>
    public string Printed { get; private set; } = "";

    public static string Copy(string from, string to)
    {
        Directory.CreateDirectory(to);
        foreach (var file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            var target = Path.Combine(to, Path.GetRelativePath(from, file));
            Directory.CreateDirectory(Path.GetDirectoryName(target)!);
            File.Copy(file, target);
        }

        return to;
    }

    /// <summary>A copy of the input files with one text replaced; gives the scenario's path.</summary>
    public static string Inputs(string to, string file, string text, string replacement)
    {
        var path = Path.Combine(Copy(Path.GetDirectoryName(Scenario)!, to), file);
        Assert.Contains(text, File.ReadAllText(path));
        File.WriteAllText(path, File.ReadAllText(path).Replace(text, replacement, StringComparison.Ordinal));
        return Path.Combine(to, "scenario.yaml");
    }

    /// <summary>Every file's name and hash.</summary>
    public static string[] Fingerprint(string folder, string pattern = "*") =>
    [
        .. Directory.GetFiles(folder, pattern).Order(StringComparer.Ordinal)
            .Select(file => $"{Path.GetFileName(file)} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}"),
    ];

    /// <summary>Reads a table with the framework's own CSV parser.</summary>
    internal static List<Row> Table(string folder, string name)
    {
        using var parser = new TextFieldParser(Path.Combine(folder, name)) { Delimiters = [","], TrimWhiteSpace = false };
        var header = parser.ReadFields()!;
        List<Row> rows = [];
        while (parser.ReadFields() is { } cells)
        {
            Assert.Equal(header.Length, cells.Length);
            rows.Add(new Row(header.Zip(cells).ToDictionary()));
        }

        return rows;
    }

    /// <summary>A copy of the log alone.</summary>
    public string CopyLog(string to)
    {
        Copy(Path.Combine(Folder, "journal"), Path.Combine(to, "journal"));
        return to;
    }

    public void AssertSameTables(string folder)
    {
        Assert.Equal(
            File.ReadAllText(Path.Combine(Folder, "setpoints.csv")), File.ReadAllText(Path.Combine(folder, "setpoints.csv")));
        Assert.Equal(Fingerprint(Folder, "*.csv"), Fingerprint(folder, "*.csv"));
    }

    public async Task InitializeAsync()
    {
        var inputs = Copy(Path.GetDirectoryName(Scenario)!, scratch["inputs"]);
        Printed =
            (await CliProcess.RunAsync("run", Path.Combine(inputs, "scenario.yaml"), "--out", Folder, "--json")).Expect(1).Output;
        Directory.Delete(inputs, recursive: true);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => scratch.Dispose();
}

internal sealed record Row(Dictionary<string, string> Cells)
{
    public int Period => (int)Number("period");

    public string this[string column] => Cells[column];

    public double Number(string column) => double.Parse(Cells[column], CultureInfo.InvariantCulture);
}

[CollectionDefinition(nameof(RecordedRun))]
public sealed class SharesRecordedRun : ICollectionFixture<RecordedRun>;
