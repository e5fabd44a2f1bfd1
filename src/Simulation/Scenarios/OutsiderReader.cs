using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads the entry of a DSO with <c>external: true</c>, and says what cannot go with it.</summary>
internal static class OutsiderReader
{
    /// <summary>A plan of nothing but a PCC that takes any voltage, and the entry's silences.</summary>
    public static DsoPlan Plan(Node entry, Problems problems)
    {
        if (Keys.Dso.Prepend("file").FirstOrDefault(key => key != "silent" && entry[key] is not null) is { } unread)
        {
            problems.Warn(
                entry[unread]!, $"'{unread}' is not read, since another program plays this DSO.", "Give it to that program.");
        }

        var pcc = new Bus(1, BusType.Reference) { MinVoltagePu = 0, MaxVoltagePu = 2 };
        return new DsoPlan(new GridPlan(new Grid(1, [pcc], [], [])), [], new OfferSettings())
        {
            Silences = entry["silent"] is { } silent ? problems.Periods(silent, "silent") : [],
        };
    }

    public static void CheckCompany(Node root, List<DsoEntry> dsos, SchemeData scheme, bool foresight, Problems problems)
    {
        if (dsos.Find(dso => dso.IsExternal)?.Name is not { } name)
        {
            return;
        }

        if (SchemeCatalog.KindOf(scheme) is { UsesOffers: false } kind)
        {
            problems.Add(
                root["scheme"]!,
                $"The external DSO '{name}' sends offers, which the scheme {kind.Name} does not take.",
                "Leave out 'scheme' or 'external'.");
        }

        if (foresight)
        {
            problems.Add(
                root["foresight"]!, $"Perfect foresight needs the grid of the external DSO '{name}'.",
                "Leave out 'foresight' or 'external'.");
        }

        if (problems.Flag(root["centralized"], "centralized") == true)
        {
            problems.Warn(
                root["centralized"]!, $"The benchmark needs the grid of the external DSO '{name}'.", "It is off in this run.");
        }

        if (root["outlook"] is { } outlook)
        {
            problems.Warn(
                outlook,
                $"The external DSO '{name}' takes no part in outlooks.",
                "They take it to exchange nothing, and count as partial; it plans its own stores.");
        }
    }
}
