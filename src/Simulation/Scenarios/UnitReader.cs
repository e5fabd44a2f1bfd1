using FlexSim.Models.Grids;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads a DSO's <c>units</c>.</summary>
internal sealed class UnitReader(NetworkReader network, SeriesReader series, Problems problems)
{
    private const int MaxUnits = 2000;
    private const int MaxCorners = 256;

    /// <summary>
    /// The case's own units, then the listed ones. An entry without bus and capability adds keys to one of the former.
    /// </summary>
    /// <param name="list">The entries.</param>
    /// <param name="ofCase">The case; null if it was wrong.</param>
    /// <param name="caseSeries">The profiles that it brings.</param>
    public List<UnitPlan> Read(Node? list, FeederCase? ofCase, CaseSeries caseSeries)
    {
        List<UnitPlan> units = [.. (ofCase?.Feeder.Units ?? []).Select(unit => new UnitPlan(unit)
        {
            Availability = caseSeries.Availability(unit.Name),
            Storage = ofCase!.Stores.TryGetValue(unit.Name, out var store)
                ? new Storage(store.CapacityMwh, store.InitialMwh, store.Efficiency)
                : null,
        })];
        Dictionary<string, int> lines = [];
        foreach (var node in problems.Maps(list, "units", MaxUnits, "a unit", Keys.Unit))
        {
            var name = problems.Name(problems.Required(node, "name", "a unit", "Give it one, such as 'name: battery'."));
            var own = units.FindIndex(0, ofCase?.Feeder.Units.Count ?? 0, unit => unit.Unit.Name == name);
            var amends = (own >= 0 || ofCase is null)
                && (node["bus"] ?? node["polygon"] ?? node["shape"] ?? node["rating_mw"]) is null;
            if (name is not null && !lines.TryAdd(name, node.Line))
            {
                problems.Add(node, $"The unit on line {lines[name]} is named '{name}' too.", "Give each unit a name of its own.");
            }
            else if (own >= 0 && !amends)
            {
                problems.Add(
                    node,
                    $"The case has a generator named '{name}' too.",
                    "Rename this unit, or leave out its bus and capability to add keys to that one.");
            }

            if (!amends)
            {
                var bus = network.Bus(problems.Required(node, "bus", "a unit", "Give the number of its bus in the case."), "bus");
                units.Add(Plan(node, new UnitPlan(new Unit(name ?? "", bus ?? 0, CapabilityOf(node) ?? Capability.Off))));
            }
            else if (own >= 0)
            {
                units[own] = Plan(node, units[own]);
            }
        }

        return units;
    }

    private UnitPlan Plan(Node node, UnitPlan unit) => unit with
    {
        Availability = series.Availability(node["availability"]) ?? unit.Availability,
        Cost = series.Cost(node["cost"]),
        Storage = new StorageReader(series, problems).Read(node["storage"]) ?? unit.Storage,
        Connected = series.Within(
            node["connected"], "connected", 1,
            "Give the share that is plugged in, from 0 to 1. A profile in per cent needs 'scale: 0.01'."),
        RampMwPerHour = problems.Number(node["ramp_mw_per_hour"], "ramp_mw_per_hour", least: 0),
    };

    private Capability? CapabilityOf(Node unit)
    {
        if (unit["polygon"] is { } polygon && (unit["shape"] ?? unit["rating_mw"]) is null)
        {
            return Polygon(polygon);
        }

        if (unit["polygon"] is not null || unit["shape"] is null)
        {
            problems.Add(unit, "A unit needs one capability.", "Give either 'polygon', or 'shape' with 'rating_mw'.");
            return null;
        }

        var shape = problems.Choice<Shape>(unit["shape"], "shape");
        var rating = problems.Number(
            problems.Required(unit, "rating_mw", "a unit with a shape", "Give its largest output."), "rating_mw", 0);
        return shape is null || rating is null ? null
            : rating == 0 ? Capability.Off
            : Shapes.Of(shape.Value, rating.Value, hasStorage: unit["storage"] is not null);
    }

    private Capability? Polygon(Node node)
    {
        var errors = problems.ErrorCount;
        List<Power> corners = [.. problems.List(node, "polygon", MaxCorners)
            .Select(corner => problems.Numbers(corner, "a corner", 2, "[1.5, -0.7] for MW and Mvar"))
            .OfType<double[]>().Select(pq => new Power(pq[0], pq[1]))];
        if (node.Items is [])
        {
            problems.Add(node, "The polygon has no corners.", "Give them as [MW, Mvar], such as [[0, 0], [1, -0.5], [1, 0.5]].");
        }

        if (problems.ErrorCount > errors)
        {
            return null;
        }

        if (Outline.Simplify(corners, out var fault) is { } outline)
        {
            return new Capability(outline);
        }

        problems.Add(
            node,
            FormattableString.Invariant($"The polygon is not convex at [{fault.PMw}, {fault.QMvar}]."),
            "List the corners of a convex set in order around it, in either direction.");
        return null;
    }
}
