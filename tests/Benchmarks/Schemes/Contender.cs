using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Models.Flexibility;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Benchmarks.Schemes;

/// <summary>One way to coordinate a scenario.</summary>
/// <param name="Label">Its row's name.</param>
/// <param name="Scheme">Its word under <c>scheme</c>, whose settings keep their defaults.</param>
/// <param name="Method">Every DSO's offer method; null for the scenario's own.</param>
internal sealed record Contender(string Label, string Scheme, OfferMethod? Method = null)
{
    public static Contender Admm { get; } = new("ADMM", "admm");

    public Scenario On(Scenario scenario, LinkData? link = null) => scenario with
    {
        Scheme = SchemeCatalog.Kinds.Single(kind => kind.Name == Scheme).ToData(),
        Dsos =
        [
            .. scenario.Dsos.Select(dso => dso with
            {
                Link = link,
                Plan = Method is { } method ? dso.Plan with { Offer = dso.Plan.Offer with { Method = method } } : dso.Plan,
            }),
        ],
    };
}
