using System.Globalization;
using System.Text.Json;
using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Tests.Reports;
using FlexSim.Simulation.Variants;
using Microsoft.VisualBasic.FileIO;
using SearchOption = System.IO.SearchOption;

namespace FlexSim.Simulation.Tests.Variants;

public sealed class SweepTests(SolarPark park, Browser browser) : IClassFixture<SolarPark>, IClassFixture<Browser>, IDisposable
{
    private const string Cost = "dsos.farm.units.<b>park</b>.cost.1";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Its_rows_equal_those_of_separate_runs_but_for_ids_and_times()
    {
        var rows = Rows(park.Folder["sweep/sweep.csv"]);

        Assert.Equal(
            ["1 -5 ok", "1 10 ok", "1000 -5 failed", "1000 10 failed"], rows.Select(x => string.Join(' ', x.Values.Take(3))));
        Assert.Contains("farm", rows[2]["cause"]);
        foreach (var (k, row) in rows.Index())
        {
            var scenario = park.Load(1, $"dsos.farm.load={row["dsos.farm.load"]}", $"{Cost}={row[Cost]}");
            var run = await Simulator.RunAsync(scenario, folder[$"{k}"]);
            var keys = JsonElement.Parse(run.Summary.ToJson()).EnumerateObject().ToList();
            Assert.Equal(keys.Select(key => key.Name), row.Keys.Skip(4).Take(keys.Count));
            Assert.All(keys.Where(key => key.Name is not ("run" or "seconds")), key => Assert.Equal(
                key.Value.ValueKind switch
                {
                    JsonValueKind.String or JsonValueKind.Null => key.Value.ToString(),
                    JsonValueKind.Array => JsonSerializer.Serialize(key.Value),
                    _ => key.Value.GetRawText(),
                },
                row[key.Name]));
            Assert.Equal(
                await File.ReadAllTextAsync(folder[$"{k}/dispatch.csv"]),
                await File.ReadAllTextAsync(park.Folder[$"sweep/{row["folder"]}/dispatch.csv"]));
        }

        // The line carries 2 MW out and the load takes 1, so 3 of the 6 are left.
        Assert.Equal(3, double.Parse(rows[0]["curtailed_mwh"], CultureInfo.InvariantCulture), 0.05);
    }

    [Fact]
    public async Task Run_again_it_keeps_finished_runs_resumes_stopped_ones_and_goes_on_past_a_damaged_one()
    {
        var first = await park.SweepAsync(folder.Path, "seed=1,2");
        await File.WriteAllTextAsync(Path.Combine(first.Rows[1].Folder, "journal", "seal.json"), "damaged");
        using var stop = new CancellationTokenSource();
        var stopping = new Sweep(park.Plan("seed=3"), folder.Path, new RunOptions(), (_, _) => stop.Cancel());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => stopping.RunAsync(stop.Token));

        var second = await park.SweepAsync(folder.Path, "centralized=true", "seed=3,2,1,1.0");

        Assert.Equal(["ok", "failed", "ok", "ok"], Rows(folder["sweep.csv"]).Select(row => row["status"]));
        Assert.Contains("seal.json", second.Rows[1].Cause);
        Assert.Equal(first.Rows[0].Summary!.Run, second.Rows[2].Summary!.Run);
        Assert.Equal(3, Directory.GetDirectories(folder["runs"]).Length);
    }

    [Fact]
    public void Every_variant_is_checked_and_an_error_names_the_one_that_has_it()
    {
        string Refusal(params string[] varied) => Assert.Throws<InputException>(() => park.Plan(varied)).Message;

        Assert.Contains("With seed=1, tso.voltage_pu=20: 'voltage_pu' is '20'.", Refusal("seed=1,2", "tso.voltage_pu=1,20"));
        Assert.Equal("--vary sede: Unknown key 'sede' in a scenario. Did you mean 'seed'?", Refusal("sede=1,2"));
        Assert.Contains("gives this path too", Refusal("seed=1", "seed=2"));
        Assert.Contains("over 10000", Refusal($"seed={string.Join(',', Enumerable.Range(0, 10_001))}"));
        Assert.Contains("same inputs", Assert.Single(park.Plan("seed=1,1.0").Warnings, x => x.File == "--vary").Cause);
    }

    [Theory, InlineData("sweep.csv"), InlineData("sweep.json"), InlineData("report.html"), InlineData("journal/events.db")]
    public async Task No_file_of_the_users_is_overwritten_and_nothing_is_run_first(string name)
    {
        folder.Write(name, "mine");

        await Assert.ThrowsAsync<InputException>(() => park.SweepAsync(folder.Path, "seed=1"));

        var only = Assert.Single(Directory.GetFiles(folder.Path, "*", SearchOption.AllDirectories));
        Assert.Equal("mine", await File.ReadAllTextAsync(only));
    }

    [Fact]
    public void A_table_with_a_column_of_the_users_is_theirs()
    {
        VariantFolder.Write(folder.Path, park.Table);
        folder.Write("sweep.csv", "note," + File.ReadAllText(folder["sweep.csv"]));

        Assert.Throws<InputException>(() => VariantFolder.Write(folder.Path, park.Table));
    }

    [Fact]
    public async Task A_comparison_names_the_inputs_that_differ_and_no_others()
    {
        var other = park.Load(
            1, $"{Cost}=-5", "scheme=admm", "tso.price=60", "dsos.farm.units.more={bus: 2, shape: pv, rating_mw: 1}");
        await Simulator.RunAsync(other, folder["a #1"]);

        var table = RunComparison.Of([park.Table.Rows[0].Folder, park.Table.Rows[3].Folder, folder["a #1"]], null, default);

        Assert.Equal(
            [
                "scheme: single-round, single-round, admm", "tso.price: 50, 50, 60",
                "dsos.farm.load: 1, 1000, 1", "dsos.farm.units.<b>park</b>.cost.b: -5, 10, -5",
                "dsos.farm.units.more: none, none, given",
            ],
            table.Varied.Select((path, k) => $"{path}: {string.Join(", ", table.Rows.Select(row => row.Values[k]))}"));
        VariantFolder.Write(folder["both"], table);
        await using var tab = await browser.OpenAsync(folder["both/report.html"]);
        Assert.Equal(
            table.Rows.Select(row => (double)row.Summary!.ExchangeBytes), await tab.TraceAsync("bytes", "Exchanged", 'y'));
        Assert.Equal(folder["a #1/report.html"], await LinkAsync(tab, 2));
    }

    [Fact]
    public async Task The_page_draws_the_rows_against_either_input_and_names_stay_text()
    {
        await using var tab = await browser.OpenAsync(park.Folder["sweep/report.html"]);
        await tab.Page.SelectOptionAsync("#against", Cost);

        Assert.Equal("-5 10", string.Join(' ', await tab.TraceAsync("cost", "1", 'x')));
        Assert.Equal(
            park.Table.Rows.Take(2).Select(row => row.Summary!.CoordinatedCost!.Value), await tab.TraceAsync("cost", "1", 'y'));
        Assert.Equal(park.Table.Rows.Take(2)
            .Select(row => row.Summary!.CurtailedMwh!.Value), await tab.TraceAsync("curtailed", "1", 'y'));
        Assert.Equal(Cost, await tab.Page.TextContentAsync("#cost .xtitle"));
        Assert.Contains(Cost, await tab.Page.TextContentAsync("#runs thead"));
        Assert.Contains("2 of 4", await tab.Page.InnerTextAsync(".cards"));
        Assert.Equal(park.Table.Rows.Skip(2).Select(row => row.Cause), await tab.Page.Locator(".failed").AllTextContentsAsync());
        Assert.Equal(Path.Combine(park.Table.Rows[1].Folder, "report.html"), await LinkAsync(tab, 1));
    }

    private static async Task<string> LinkAsync(Tab tab, int row) =>
        new Uri(await tab.Page.Locator("#runs a").Nth(row).EvaluateAsync<string>("link => link.href")).LocalPath;

    private static List<OrderedDictionary<string, string>> Rows(string path)
    {
        using var csv = new TextFieldParser(path) { Delimiters = [","] };
        List<string[]> lines = [];
        while (csv.ReadFields() is { } cells)
        {
            lines.Add(cells);
        }

        return [.. lines.Skip(1).Select(line => new OrderedDictionary<string, string>(lines[0].Zip(line, KeyValuePair.Create)))];
    }
}
