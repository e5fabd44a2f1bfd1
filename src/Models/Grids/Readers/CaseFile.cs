using FlexSim.Models.Grids.Readers.Matpower;
using FlexSim.Models.Grids.Readers.Pandapower;
using FlexSim.Models.Grids.Readers.Psse;
using FlexSim.Models.Grids.Readers.SimBench;
using FlexSim.Models.Input;

namespace FlexSim.Models.Grids.Readers;

/// <summary>A grid read from a MATPOWER, pandapower or PSS/E RAW file, or from a SimBench folder or archive.</summary>
/// <param name="Grid">The grid.</param>
/// <param name="HasCosts">Whether the file gives generator costs; without them all costs are zero.</param>
/// <param name="Warnings">What the file holds that is not modelled.</param>
public sealed record CaseFile(Grid Grid, bool HasCosts, IReadOnlyList<InputError> Warnings)
{
    private const long MaxBytes = 256 << 20;

    /// <summary>What the file says of its own power flow; null for MATPOWER's plain one.</summary>
    internal PowerFlowRules? Rules { get; init; }

    /// <summary>The file's tap changers. The grid's branches stand at the file's positions.</summary>
    internal IReadOnlyList<TapChanger> TapChangers { get; init; } = [];

    internal CaseDetails Details { get; init; } = new();

    /// <summary>Reads a case.</summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static CaseFile Read(string path) => Read(path, asOperator: false);

    /// <summary>Whether a path is meant as a case, where its extension does not say that it is something else.</summary>
    internal static bool IsCase(string path) =>
        Path.GetExtension(path).ToUpperInvariant() is ".M" or ".MAT" or ".JSON" or ".RAW" or ".RAWX" or ".SAV" or ".ZIP"
        || TableSet.IsNodes(path) || TableSet.IsGridFolder(path)
        || (File.Exists(path) && Path.GetExtension(path).ToUpperInvariant() is not (".CSV" or ".TSV" or ".XLSX")
            && TextFile.Read(path, MaxBytes) is var text
            && (text.Contains("mpc.bus") || text.Contains("pandapowerNet") || RawFile.LooksLike(text)));

    /// <summary>Reads a case alone, or as the TSO's with the profiles that it brings.</summary>
    internal static CaseFile Read(string path, bool asOperator)
    {
        var findings = new Findings(path);
        var parsed = Parse(path, feeder: null, asOperator, findings);
        return new CaseFile(parsed.Grid, parsed.HasCosts, findings.Warnings)
        {
            Rules = parsed.Rules,
            Details = parsed.Details,
            TapChangers = Live(parsed.TapChangers, parsed.Grid),
        };
    }

    /// <summary>
    /// Reads a case as a distribution grid: the upstream generator is dropped, the others become units, and the PCC gets the
    /// given voltage limits.
    /// </summary>
    internal static FeederCase ReadFeeder(string path, FeederOptions options)
    {
        var findings = new Findings(path);
        var parsed = Parse(path, options, asOperator: true, findings);
        var feeder = FeederBuilder.Build(parsed, options, findings);
        return new FeederCase(feeder, findings.Warnings)
        {
            Stores = parsed.Stores,
            Details = parsed.Details,
            TapChangers = Live(parsed.TapChangers, feeder.Grid),
        };
    }

    private static List<TapChanger> Live(IReadOnlyList<TapChanger> changers, Grid grid)
    {
        var live = grid.Buses.Where(bus => bus.InService).Select(bus => bus.Number).ToHashSet();
        return [.. changers.Where(changer => grid.Branches[changer.Branch] is { InService: true } branch
            && live.Contains(branch.FromBus) && live.Contains(branch.ToBus))];
    }

    private static ParsedCase Parse(string path, FeederOptions? feeder, bool asOperator, Findings findings)
    {
        if (TableSet.Claims(path))
        {
            return SimBenchReader.Read(path, feeder, asOperator, findings);
        }

        var extension = Path.GetExtension(path).ToUpperInvariant();
        if (extension is ".RAWX" or ".SAV")
        {
            throw new InputException(
                path, 0, "Of PSS/E's formats, only RAW is read.", "Save the case as RAW, revision 32 to 35.");
        }

        var text = TextFile.Read(path, MaxBytes);
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputException(path, 0, "The file is empty.", "Give a MATPOWER, pandapower, PSS/E or SimBench case.");
        }

        if (text.AsSpan().TrimStart().StartsWith('{') || extension == ".JSON")
        {
            return PandapowerReader.Read(new Net(path, text, findings), feeder, findings).Case;
        }

        var close = feeder?.CloseOpenBranches ?? false;
        var parsed = WithReference(
            extension == ".RAW" || RawFile.LooksLike(text)
                ? PsseReader.Read(text, close, findings)
                : MatpowerReader.Read(path, text, close, findings),
            feeder, findings);
        var index = parsed.Grid.IndexBuses();
        foreach (var island in parsed.Grid.IslandsWithoutReference())
        {
            findings.Error(
                parsed.BusLine(index[island[0].Number]), $"The island of {Topology.Name(island)} has no reference bus.",
                "Connect it, give one of its buses type 3, or take its buses out of service with type 4.");
        }

        findings.ThrowIfAnyError();
        return parsed;
    }

    /// <summary>
    /// As in MATPOWER, a case without a reference bus takes its first PV bus with a running generator. A feeder takes the bus
    /// that its file names as the PCC.
    /// </summary>
    private static ParsedCase WithReference(ParsedCase parsed, FeederOptions? feeder, Findings findings)
    {
        List<Bus> buses = [.. parsed.Grid.Buses];
        var running = parsed.Grid.Generators.Where(generator => generator.InService)
            .Select(generator => generator.Bus).ToHashSet();
        var pcc = feeder?.PccIn(parsed.Grid, findings);
        var named = buses.FindIndex(bus => bus.InService && bus.Number == pcc);
        var k = named >= 0 ? named : buses.FindIndex(bus => bus.Type == BusType.Generator && running.Contains(bus.Number));
        if (k < 0 || buses.Exists(bus => bus.Type == BusType.Reference))
        {
            return parsed;
        }

        if (named < 0)
        {
            findings.Warn(parsed.BusLine(k), $"The case has no reference bus, so its first PV bus, {buses[k].Number}, is taken.",
                feeder is null ? "To choose another, give that one type 3."
                    : "It is the PCC; to choose another, name it as 'pcc'.");
        }

        buses[k] = buses[k] with { Type = BusType.Reference };
        return parsed with { Grid = parsed.Grid with { Buses = buses } };
    }
}
