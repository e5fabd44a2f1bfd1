using FlexSim.Actors.Protocol;
using FlexSim.Models.Consensus;

namespace FlexSim.Actors.Schemes.Admm;

/// <summary>Consensus on each PCC by ADMM. The mathematics is in <see cref="FeederStep"/> and <see cref="GridStep"/>.</summary>
internal static class AdmmScheme
{
    private const string Name = "admm";

    private static readonly AdmmSettings Defaults = new();

    private static readonly SchemeSetting
        Tolerance = new("tolerance", Defaults.Tolerance, 1e-8, 1),
        MaxRounds = new("max_rounds", Defaults.MaxRounds, 1, Scheme.MaxRounds, IsWhole: true),
        Penalty = new("penalty", Defaults.Penalty, 1e-6, 1e6);

    public static SchemeKind Kind { get; } = new(Name, [Tolerance, MaxRounds, Penalty], (valueOf, _) =>
    {
        var settings = new AdmmSettings(valueOf(Tolerance), (int)valueOf(MaxRounds), valueOf(Penalty));
        return new Scheme(Name, new AdmmDso(settings), new AdmmTso(settings)) { Objection = Objection };
    });

    private static string? Objection(Exchange last, SetpointData setpoint) =>
        last.Signal?.Values.SequenceEqual(Axes.ToNumbers(setpoint.Point.ToModel())) == true
            ? null
            : "is not the point that it sent last";
}
