using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Scenarios.Mistakes;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads a DSO's keys, from its file, from its entry in a scenario, or from both.</summary>
internal sealed class DsoReader(Sources sources, Horizon? horizon)
{
    private readonly Problems problems = sources.Problems;
    private readonly Dictionary<Node, DsoPlan?> byFile = [];

    /// <summary>Whether the periods are those of a whole run, so that the last one is its end.</summary>
    public bool InRun { get; init; }

    public bool HasOutlook { get; init; }

    public DsoPlan? ReadAlone(Node file) => Finish(
        Read(problems.Map(file, "a DSO's file", Keys.Dso)!),
        file,
        problems.Offer(file["offer"], InRun ? ScenarioReader.DefaultOffer : new OfferSettings()));

    /// <summary>
    /// An entry's keys replace its file's, except that <c>profiles</c> and <c>offer</c> are merged name by name.
    /// </summary>
    public DsoPlan? ReadEntry(Node entry, OfferSettings offer)
    {
        if (entry["file"] is not { } name)
        {
            return Finish(Read(entry), entry, problems.Offer(entry["offer"], offer));
        }

        var file = problems.Map(sources.Yaml(name), "a DSO's file", Keys.Dso);
        offer = problems.Offer(entry["offer"], problems.Offer(file?["offer"], offer));
        if (file is null)
        {
            return null;
        }

        if (Keys.Dso.Except(["silent", "offer"]).Any(key => entry[key] is not null))
        {
            return Finish(Read(entry.Over(file), entry["profiles"]?.Over(file["profiles"])), entry.Over(file), offer);
        }

        if (!byFile.TryGetValue(file, out var plan))
        {
            byFile[file] = plan = Read(file);
        }

        return Finish(plan, entry.Over(file), offer);
    }

    private DsoPlan? Finish(DsoPlan? plan, Node keys, OfferSettings offer)
    {
        if (offer is { Bbps: 0, Fds: 0 })
        {
            problems.Add(
                keys["offer"] ?? keys, "'bbps' and 'fds' are both 0, so the boundary has no samples.", "Raise one of them.");
        }

        var silences = keys["silent"] is { } silent ? problems.Periods(silent, "silent") : [];
        if (plan is null)
        {
            return null;
        }

        plan = plan with { Offer = offer, Silences = silences };
        StorageReader.WarnOfUnmet(keys, plan, horizon!.Time, problems);
        return plan;
    }

    private DsoPlan? Read(Node keys, Node? profiles = null)
    {
        var errors = problems.ErrorCount;
        var options = Options(keys);
        var name = problems.Required(keys, "case", "a DSO", "Name its grid with 'case: feeder.m', or its own file with 'file'.");
        var feeder = name is null ? null : sources.Feeder(name, options);
        var series = new SeriesReader(profiles ?? keys["profiles"], sources, horizon);
        var network = new NetworkReader(keys, feeder?.Feeder.Grid, feeder?.Details, series, problems);
        var ofCase = new CaseSeries(keys, feeder?.Details, sources, horizon);
        var units = new UnitReader(network, series, problems).Read(keys["units"], feeder, ofCase);
        var taps = new TapReader(feeder, network.Parts, problems).Read(keys["tap_changers"]);
        var plan = network.Read(ofCase, Keys.DsoOutage, TakeOut, feeder?.Feeder.Pcc.Number);
        if (plan is null || horizon is null || problems.ErrorCount > errors)
        {
            return null;
        }

        network.FindDarkBuses(plan.At, horizon.Time.Periods);
        var end = new RunEnd(horizon.Time.Periods - 1, InRun, HasOutlook);
        var dso = new DsoPlan(plan, units.ConvertAll(end.Apply), new OfferSettings()) { Taps = taps };
        new LoadMistakes(keys, profiles ?? keys["profiles"], plan, problems).Warn(network.Parts);
        new FeederMistakes(dso, horizon, problems).Warn(keys);
        return dso;

        void TakeOut(Node unit, IReadOnlyList<PeriodRange> periods)
        {
            var k = units.FindIndex(known => known.Unit.Name == unit.Text);
            if (k >= 0)
            {
                units[k] = units[k] with { Outages = [.. units[k].Outages, .. periods] };
            }
            else if (feeder is not null)
            {
                var remedy = Spelling.Suggest(unit.Text ?? "", [.. units.Select(known => known.Unit.Name)], "units");
                problems.Add(unit, $"The outage names the unknown unit {unit.Shown}.", remedy);
            }
        }
    }

    private FeederOptions Options(Node keys)
    {
        var options = new FeederOptions
        {
            CloseOpenBranches = problems.Flag(keys["close_open_branches"], "close_open_branches") ?? false,
            Pcc = GridParts.IsName(keys["pcc"]) ? null : problems.BusNumber(keys["pcc"], "pcc"),
            PccName = GridParts.IsName(keys["pcc"]) ? keys["pcc"]!.Text : null,
        };
        return LimitReader.Band(keys["pcc_voltage"], "pcc_voltage", problems) is var (low, high)
            ? options with { MinPccVoltagePu = low, MaxPccVoltagePu = high }
            : options;
    }
}
