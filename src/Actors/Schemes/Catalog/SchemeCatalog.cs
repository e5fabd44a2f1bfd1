using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.Admm;
using FlexSim.Actors.Schemes.SingleRound;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Input;

namespace FlexSim.Actors.Schemes.Catalog;

/// <summary>The built-in schemes.</summary>
internal static class SchemeCatalog
{
    /// <summary>The default comes first.</summary>
    public static IReadOnlyList<SchemeKind> Kinds { get; } =
    [
        SingleRoundScheme.Kind,
        AdmmScheme.Kind,
    ];

    /// <summary>The name of a run's scheme. A log that gives none is of the default.</summary>
    public static string NameOf(SchemeData? scheme) => scheme?.Name ?? Kinds[0].Name;

    /// <summary>Null for a scheme that was plugged in from C#, or that only a newer FlexSim has.</summary>
    public static SchemeKind? KindOf(SchemeData? scheme) =>
        scheme is { PluggedIn: true } ? null : Kinds.FirstOrDefault(kind => kind.Name == NameOf(scheme));

    /// <summary>The two sides of a built-in scheme.</summary>
    /// <exception cref="InputException">It is none of this FlexSim's.</exception>
    public static Scheme Make(SchemeData? scheme, IOfferMethod? method = null)
    {
        var kind = KindOf(scheme)
            ?? throw new InputException("scheme", 0, $"This FlexSim has no scheme '{NameOf(scheme)}'.", "Update FlexSim.");
        return kind.Make(key => scheme?.Settings.FirstOrDefault(set => set.Key == key.Key)?.Value ?? key.Default, method);
    }
}
