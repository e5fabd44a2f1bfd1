using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;

namespace FlexSim.Actors.Schemes;

/// <summary>A built-in scheme, as a scenario names and sets it.</summary>
/// <param name="Name">Its word under <c>scheme</c>.</param>
/// <param name="Settings">Its other keys there.</param>
/// <param name="Make">Makes its two sides from a value for each setting, and from the plugged-in offer method if any.</param>
internal sealed record SchemeKind(
    string Name, IReadOnlyList<SchemeSetting> Settings, Func<Func<SchemeSetting, double>, IOfferMethod?, Scheme> Make)
{
    /// <summary>
    /// Whether each DSO sends one offer that depends on nothing that the TSO said. Only then do the <c>offer</c> keys apply, and
    /// only then can recorded messages be cleared against another TSO.
    /// </summary>
    public bool UsesOffers { get; init; }

    /// <summary>Its stored form, with the default for each setting that has no value.</summary>
    public SchemeData ToData(Func<SchemeSetting, double?>? valueOf = null) => new()
    {
        Name = Name,
        Settings = { Settings.Select(key => new SettingData { Key = key.Key, Value = valueOf?.Invoke(key) ?? key.Default }) },
    };
}

/// <summary>A number that a scenario may give a scheme.</summary>
internal sealed record SchemeSetting(string Key, double Default, double Least, double Most, bool IsWhole = false);
