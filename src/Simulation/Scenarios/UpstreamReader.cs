using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>
/// Reads a TSO that is only a price. It becomes an ordinary grid: one bus at a fixed voltage, whose one generator gives and takes
/// any power at that price, and reactive power for nothing.
/// </summary>
internal static class UpstreamReader
{
    public const int Bus = 1;

    private const string Name = "upstream";

    /// <summary>A feeder's usual base, so that tolerances in per unit mean here what they mean there.</summary>
    private const double BaseMva = 10;

    private static readonly string[] OwnKeys = ["price", "voltage_pu"];

    /// <summary>Whether the TSO's keys are of this kind. Beside a case, its keys are errors.</summary>
    public static bool Applies(Node keys, Problems problems)
    {
        var given = OwnKeys.Where(key => keys[key] is not null).ToList();
        foreach (var key in keys["case"] is null ? [] : given)
        {
            problems.Add(keys[key]!, $"'{key}' is for a TSO without a 'case'.", "Keep one of the two.");
        }

        return given.Count > 0 && keys["case"] is null;
    }

    /// <summary>Whether a plan came from here.</summary>
    public static bool Made(TsoPlan plan) => plan.Generators is [{ Cost: not null }]
        && plan.Network.Grid is { Buses.Count: 1, Generators: [{ Name: Name, MinPMw: double.NegativeInfinity }] };

    /// <summary>Null if a key was wrong.</summary>
    public static TsoPlan? Read(Node keys, SeriesReader series, Problems problems)
    {
        foreach (var key in Keys.Tso.Except([.. OwnKeys, "profiles"]).Where(key => keys[key] is not null))
        {
            problems.Add(keys[key]!, $"A TSO that is only a price has no grid for '{key}'.", "Leave it out, or give a 'case'.");
        }

        var voltage = problems.Number(keys["voltage_pu"], "voltage_pu", 0.5, 1.5) ?? 1;
        var given = problems.Required(keys, "price", "the TSO", "Give the price per MWh, as a number or a profile.");
        if (series.Read(given, "price") is not { } price)
        {
            return null;
        }

        var bus = new Bus(Bus, BusType.Reference) { VoltagePu = voltage, MinVoltagePu = voltage, MaxVoltagePu = voltage };
        var upstream = new Generator(Name, Bus)
        {
            VoltagePu = voltage,
            MinPMw = double.NegativeInfinity,
            MaxPMw = double.PositiveInfinity,
            MinQMvar = double.NegativeInfinity,
            MaxQMvar = double.PositiveInfinity,
        };
        return new TsoPlan(
            new GridPlan(new Grid(BaseMva, [bus], [], [upstream])),
            [new GeneratorPlan(0) { Cost = new CostPlan(Series.Constant(0), price, Series.Constant(0)) }]);
    }
}
