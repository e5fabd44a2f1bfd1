using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads <c>scheme</c>: a name, or a map of the name and that scheme's settings.</summary>
internal static class SchemeReader
{
    public static SchemeData Scheme(this Problems problems, Node scenario)
    {
        var node = scenario["scheme"];
        var name = node?.Entries is null ? node : problems.Required(node, "name", "'scheme'", "Add one, such as 'name: admm'.");
        if (KindOf(name, problems) is not { } kind)
        {
            return SchemeCatalog.Kinds[0].ToData();
        }

        var keys = node!.Entries is null ? null : problems.Map(node, $"the scheme {kind.Name}", Keys.Scheme(kind));
        var offers = (scenario["dsos"]?.Items ?? []).Prepend(scenario).Select(map => map["offer"]);
        if (!kind.UsesOffers
            && offers.FirstOrDefault(
                map => map?.Entries?.Any(key => key.Key.Text is not ("solver" or "reserve")) == true) is { } offer)
        {
            problems.Warn(offer, $"The scheme {kind.Name} makes no offers.",
                "Of the keys under 'offer', only 'solver' and 'reserve' apply.");
        }

        return kind.ToData(setting => setting.IsWhole
            ? problems.Whole(keys?[setting.Key], setting.Key, (long)setting.Least, (long)setting.Most)
            : problems.Number(keys?[setting.Key], setting.Key, setting.Least, setting.Most));
    }

    private static SchemeKind? KindOf(Node? name, Problems problems)
    {
        var kind = SchemeCatalog.Kinds.FirstOrDefault(known => Plain(known.Name) == Plain(name?.Text ?? ""));
        if (name is not null && kind is null)
        {
            string[] names = [.. SchemeCatalog.Kinds.Select(known => known.Name)];
            problems.Add(name, $"'scheme' is {name.Shown}.", Spelling.Suggest(name.Text ?? "", names, "schemes"));
        }

        return kind;

        static string Plain(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToUpperInvariant();
    }
}
