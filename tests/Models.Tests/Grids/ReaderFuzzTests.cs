using System.Text.RegularExpressions;
using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Input;

namespace FlexSim.Models.Tests.Grids;

/// <summary>Whatever is done to a file, it gives either a grid of finite values or a message with a remedy.</summary>
public sealed partial class ReaderFuzzTests : IDisposable
{
    private const int Rounds = 250;

    private static readonly string[] Junk =
        ["", "0", "-1", "2", "3", "4", "0.5", "1e-300", "1e11", "1e400",
            "NaN", "2147483648", "'", "\"", "/", ",", ";", "\n", "Q", "x"];

    private readonly TempFolder folder = new();
    private readonly Random random = new(16);
    private int refused;

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_RAW_file() => Fuzz(round => folder.Write("grid.raw", Damaged(PsseTests.Raw(32 + (round % 4)))));

    [Fact]
    public void SimBench_tables()
    {
        var (tables, name) = (SmallSimBench.Tables(), "Node");
        var path = tables.Write(folder);
        Fuzz(_ =>
        {
            folder.Write($"grid/{name}.csv", tables[name]);
            name = tables.Keys.ElementAt(random.Next(tables.Count));
            folder.Write($"grid/{name}.csv", Damaged(tables[name]));
            return path;
        });
    }

    [Fact]
    public void A_SimBench_archive()
    {
        var whole = File.ReadAllBytes(SmallSimBench.Tables().Zip(folder));
        Fuzz(_ =>
        {
            byte[] bytes = [.. whole];
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(folder["grid.zip"], bytes);
            return folder["grid.zip"];
        });
    }

    [GeneratedRegex(@"[^,;\n]+|\n")]
    private static partial Regex Token();

    private static void AssertFinite(Grid grid)
    {
        Assert.All(grid.Buses, bus => Assert.True(double.IsFinite(bus.DrawnAt(1).PMw + bus.DrawnAt(1).QMvar + bus.AngleDeg)));
        Assert.All(grid.Branches.Where(branch => branch.InService), branch =>
            Assert.True(double.IsFinite(branch.Admittance().FromFrom.Magnitude) && branch.RatingMva > 0));
    }

    private void Fuzz(Func<int, string> write)
    {
        for (var round = 0; round < Rounds; round++)
        {
            var path = write(round);
            try
            {
                AssertFinite(round % 3 == 0 ? CaseFile.ReadFeeder(path, new()).Feeder.Grid : CaseFile.Read(path).Grid);
            }
            catch (InputException fault)
            {
                refused++;
                Assert.StartsWith(path, fault.Errors[0].File);
                Assert.NotEmpty(fault.Errors[0].Remedy);
            }
        }

        Assert.InRange(refused, Rounds / 10, Rounds * 9 / 10);
    }

    private string Damaged(string text)
    {
        for (var changes = random.Next(1, 3); changes > 0 && Token().Matches(text) is { Count: > 0 } tokens; changes--)
        {
            var token = tokens[random.Next(tokens.Count)];
            text = text[..token.Index]
                + (random.Next(20) == 0 ? "" : Junk[random.Next(Junk.Length)] + text[(token.Index + token.Length)..]);
        }

        return text;
    }
}
