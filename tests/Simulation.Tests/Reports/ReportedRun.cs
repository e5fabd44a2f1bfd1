using System.Globalization;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Profiles;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Reports;

/// <summary>
/// Four periods across a clock change, with a solid, a flat and a passive region, a silent period and names full of markup.
/// </summary>
public sealed class ReportedRun : IAsyncLifetime, IDisposable
{
    public const string Markup = "</script><img src=x onerror=alert(1)>&%{x}";

    private readonly TempFolder folder = new();

    public string Folder => folder["run"];

    public string Report => Path.Combine(Folder, "report.html");

    /// <summary>More keys of the scenario.</summary>
    public string Keys { get; init; } = "";

    internal RunResult Result { get; private set; } = null!;

    public async Task InitializeAsync()
    {
        var path = folder.Write("scenario.yaml", $$"""
            name: "{{Markup}}"
            time: {start: 2025-03-30 00:00, zone: Europe/Berlin, step: 1h, periods: 4}
            {{Keys}}
            tso: {case: transmission.m}
            dsos:
              - name: town
                pcc_bus: 2
                case: town.m
                load: [0.6, 0.7, 0.9, 0.8]
                units:
                  - {name: "<b>plant</b>", bus: 5, shape: machine, rating_mw: 4, cost: [1.2, 38, 0]}
                  - {name: battery, bus: 10, shape: fourquadrant, rating_mw: 2, cost: [2.5, 44, 0], storage: {capacity_mwh: 8, initial_mwh: 4} }
              - {name: "<i>passive", pcc_bus: 3, case: farms.m, load: 0.3, silent: [2]}
              - {name: reactive, pcc_bus: 5, case: works.m, load: 0.3, units: [{name: statcom, bus: 3, polygon: [[0, -1], [0, 1]]}]}
            """);
        Result = await Simulator.RunAsync(Scenario.Load(path, [Repository.File("scenarios/demo")]), Folder);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => folder.Dispose();

    /// <summary>The numbers in a table's column, from the rows that hold all the given cells.</summary>
    public double[] Column(string table, string column, params string[] cells)
    {
        var rows = CsvRows.Read(Path.Combine(Folder, table))
            .Rows.Select(row => Enumerable.Range(0, row.Width).Select(k => row[k]).ToList()).ToList();
        return [.. rows.Skip(1).Where(row => cells.All(row.Contains))
            .Select(row => row.ElementAtOrDefault(rows[0].IndexOf(column)))
            .Where(cell => !string.IsNullOrEmpty(cell)).Select(cell => double.Parse(cell!, CultureInfo.InvariantCulture))];
    }
}
