using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Hosting;

/// <summary>What a C# program puts in place of the scenario's offer method or scheme. A log holds only their names.</summary>
internal sealed record PlugIns(IOfferMethod? OfferMethod, Scheme? Scheme)
{
    public static PlugIns None { get; } = new(null, null);

    public string OfferMethodName => OfferMethod?.GetType().Name ?? "";

    public Scheme SchemeOf(RunInfo run) => Scheme ?? SchemeCatalog.Make(run.Scheme, OfferMethod);

    /// <summary>The scheme of a new run.</summary>
    /// <exception cref="ArgumentException">They do not go with each other or with the scenario's scheme.</exception>
    public SchemeData Describe(SchemeData scenarios)
    {
        if (Scheme is not null && (string.IsNullOrWhiteSpace(Scheme.Name) || Scheme.Dso is null || Scheme.Tso is null))
        {
            throw new ArgumentException("A scheme needs a name and both sides.");
        }

        var scheme = Scheme is null ? scenarios : new SchemeData { Name = Scheme.Name, PluggedIn = true };
        return OfferMethod is null || SchemeCatalog.KindOf(scheme) is { UsesOffers: true }
            ? scheme
            : throw new ArgumentException($"The scheme {scheme.Name} does not ask for offers, so leave out the OfferMethod.");
    }

    /// <exception cref="InputException">The run began with others.</exception>
    public void RequireThoseOf(RunInfo run, string folder)
    {
        if (run.OfferMethod != OfferMethodName)
        {
            throw run.OfferMethod.Length == 0
                ? Refusal("This run began with a built-in offer method.", "Resume it without an OfferMethod.")
                : Refusal($"This run makes its offers with {run.OfferMethod}.", "Resume it from C# with that OfferMethod.");
        }

        var name = SchemeCatalog.NameOf(run.Scheme);
        if (run.Scheme is { PluggedIn: true } ? Scheme?.Name != name : Scheme is not null)
        {
            throw run.Scheme is { PluggedIn: true }
                ? Refusal($"This run plays the plugged-in scheme {name}.", "Resume it from C# with that Scheme.")
                : Refusal($"This run began with the built-in scheme {name}.", "Resume it without a Scheme.");
        }

        InputException Refusal(string cause, string remedy) => new(folder, 0, cause, remedy);
    }
}
