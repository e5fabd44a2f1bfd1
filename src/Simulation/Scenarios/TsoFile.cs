using System.Globalization;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>The TSO's part of a file, read for the periods and DSOs of a recorded run.</summary>
/// <param name="Plan">The TSO's inputs.</param>
/// <param name="PccBuses">The bus of every recorded DSO, by name: the file's where it gives one, else the recorded one.</param>
/// <param name="Warnings">What the files hold that is not modelled.</param>
internal sealed record TsoFile(TsoPlan Plan, IReadOnlyDictionary<string, int> PccBuses, IReadOnlyList<InputError> Warnings)
{
    /// <summary>
    /// Reads a whole scenario, or the keys of its <c>tso</c> at the top level. Of <c>dsos</c> only <c>name</c> and
    /// <c>pcc_bus</c> count, so the DSOs' files need not exist.
    /// </summary>
    public static TsoFile Load(
        string path, IReadOnlyList<string> casePaths, Timeline time, IReadOnlyDictionary<string, int> recordedBuses,
        IReadOnlyList<Override>? overrides = null)
    {
        if (overrides?.FirstOrDefault(change => !Counts(change.Steps)) is { } idle)
        {
            throw new InputException(
                idle.Origin, 0, "Recorded offers do not change with this key.", "Set the TSO's keys, or a DSO's 'pcc_bus'.");
        }

        var sources = new Sources(casePaths, overrides);
        var problems = sources.Problems;
        var root = sources.Yaml(path);
        var whole = root["tso"] is not null;
        problems.Map(root, whole ? "a scenario" : "the TSO's file", whole ? Keys.Scenario : [.. Keys.Tso, .. Keys.Scenario]);
        var keys = whole ? problems.Map(root["tso"], "'tso'", Keys.Tso) : root;
        if (keys is null)
        {
            problems.ThrowIfAny();
        }

        if (root["time"] is { } own && problems.Horizon(own, time.Periods)?.Time is { } other
            && (other.Start, other.Step) != (time.Start, time.Step))
        {
            problems.Warn(own, "'time' differs from the recorded run's.", "The recorded periods are used.");
        }

        var tso = new TsoReader(keys!, sources, Horizon.Of(time));
        var places = recordedBuses.ToDictionary(
            dso => dso.Key, dso => new Node(path, 0) { Text = dso.Value.ToString(CultureInfo.InvariantCulture) });
        foreach (var entry in problems.Maps(root["dsos"], "dsos", ScenarioReader.MaxDsos, "a DSO", Keys.DsoEntry))
        {
            if (problems.Name(
                problems.Required(entry, "name", "a DSO", "Give the name that it has in the recorded run.")) is not { } name)
            {
                continue;
            }

            if (places.TryGetValue(name, out var recorded))
            {
                places[name] = entry["pcc_bus"] ?? recorded;
            }
            else
            {
                problems.Add(
                    entry, $"The recorded run has no DSO named '{name}'.", Spelling.Suggest(name, places.Keys, "recorded DSOs"));
            }
        }

        var known = tso.Plan?.Network.Grid.Buses.Where(bus => bus.InService).Select(bus => bus.Number).ToHashSet();
        Dictionary<string, int> buses = [];
        foreach (var (name, place) in places)
        {
            if (tso.IsPrice)
            {
                buses[name] = UpstreamReader.Bus;
            }
            else if (place.Line == 0 && known?.Contains(recordedBuses[name]) != true)
            {
                if (known is not null)
                {
                    problems.Add(
                        keys!["case"]!,
                        $"This case has no bus {place.Text} in service, where '{name}' connects.",
                        "Move it under 'dsos', with 'name' and 'pcc_bus'.");
                }
            }
            else if (tso.PccBus(place, name) is { } bus)
            {
                buses[name] = bus;
            }
        }

        problems.ThrowIfAny();
        return new TsoFile(tso.Plan!, buses, problems.Warnings);
    }

    private static bool Counts(string[] path) => path is ["tso", ..] or ["dsos", .., "pcc_bus"] || Keys.Tso.Contains(path[0]);
}
