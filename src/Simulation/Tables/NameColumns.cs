using System.Globalization;
using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.Tables;

/// <summary>The names that the operators' files give their buses and branches; empty where they give none.</summary>
internal sealed class NameColumns(EventLog log)
{
    private readonly Dictionary<string, (GridData? Grid, Dictionary<int, string> Buses)> owners = [];

    public string Bus(string owner, int number) => Of(owner).Buses.GetValueOrDefault(number, "");

    /// <summary>The name of a violation's element, such as "bus 4" or "branch 2 (3-4)".</summary>
    public string Element(string owner, string element) =>
        element.Split(' ') is not [var kind, var text, ..]
            || !int.TryParse(text, CultureInfo.InvariantCulture, out var number) ? ""
        : kind == "bus" ? Bus(owner, number)
        : kind == "branch" ? Of(owner).Grid?.Branches.ElementAtOrDefault(number - 1)?.Name ?? ""
        : "";

    private (GridData? Grid, Dictionary<int, string> Buses) Of(string owner)
    {
        if (!owners.TryGetValue(owner, out var known))
        {
            var grid = (owner == Streams.TsoName ? log.Tso?.Plan.Network : log.Dso(owner)?.Plan.Network)?.Grid;
            known = owners[owner] =
                (grid, grid?.Buses.Where(bus => bus.Name != "").ToDictionary(b => b.Number, b => b.Name) ?? []);
        }

        return known;
    }
}
