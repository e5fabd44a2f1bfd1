using FlexSim.Models.Grids.Readers.Pandapower;

namespace FlexSim.Models.Grids.Readers.SimBench;

/// <summary>Reads a SimBench grid. Its buses are numbered from 1 in the order of Node.csv.</summary>
internal static class SimBenchReader
{
    public static ParsedCase Read(string path, FeederOptions? feeder, bool asOperator, Findings findings)
    {
        var files = new TableSet(path);
        var translation = new Translation(files, findings);
        var appliances = new Appliances(translation, feeder is not null, asOperator).Read();
        if (!translation.Tables.ContainsKey("ext_grid"))
        {
            findings.In(files.PathOf("ExternalNet")).Error(
                0, $"No external net or power plant has the calc_type vavm, so the grid has no slack.", "Add one.");
        }

        findings.ThrowIfAnyError();

        // SimBench has no base, and tolerances are per unit, so the base follows the size that the voltage level suggests.
        var baseMva = translation.Tables["bus"].Max(bus => bus.Number("vn_kv")) switch { > 200 => 100, > 50 => 10, _ => 1 };
        var (parsed, nodes, sources) = PandapowerReader.Read(
            new Net(path, translation.Tables, baseMva, Translation.FrequencyHz, findings), feeder, findings);
        var generators = parsed.Grid.Generators.Zip(sources, (made, source) =>
            (Made: made, Traits: appliances.Generators.GetValueOrDefault(source))).ToList();
        return parsed with
        {
            Grid = parsed.Grid with { Generators = [.. generators.Select(g => g.Made with { Edges = g.Traits?.Edges ?? [] })] },
            Stores = generators.Where(g => parsed.Stores.ContainsKey(g.Made.Name))
                .ToDictionary(g => g.Made.Name, g => parsed.Stores[g.Made.Name] with { Efficiency = g.Traits!.Efficiency }),
            GeneratorLine = _ => 0,
            Details = parsed.Details with
            {
                Profiles = !asOperator ? null : new CaseProfiles(
                    Table("LoadProfile", appliances.Loads.Select(load => load.Profile), "Loads keep their nominal power"),
                    [.. appliances.Loads.Select(load => new CaseLoad(
                        nodes.At(load.Load).Number, new Power(load.Load.Number("p_mw"), load.Load.Optional("q_mvar") ?? 0),
                        load.Profile == "" ? "" : $"{load.Profile}_pload", load.Profile == "" ? "" : $"{load.Profile}_qload"))],
                    Table("RESProfile", generators.Select(g => g.Traits?.Profile ?? ""),
                        "Every RES can always give its full power"),
                    generators.Where(g => g.Traits?.Profile is not null).ToDictionary(g => g.Made.Name, g => g.Traits!.Profile!)),
            },
        };

        CaseTable? Table(string name, IEnumerable<string> profiles, string otherwise)
        {
            if (!files.Has(name) && profiles.Any(profile => profile != ""))
            {
                findings.Warn(
                    0, $"The case names profiles, but has no {name}.csv.", $"{otherwise}, unless the scenario says more.");
            }

            return files.Has(name) ? new CaseTable(files.PathOf(name), () => files.Read(name)) : null;
        }
    }
}
