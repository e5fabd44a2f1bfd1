using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios.Yaml;
using static System.FormattableString;

namespace FlexSim.Simulation.Scenarios;

/// <summary>How the run that a DSO's file is read for ends.</summary>
/// <param name="LastPeriod">Its last period.</param>
/// <param name="Known">False for a file that is read alone, to which <c>final_mwh</c> does not apply.</param>
/// <param name="HasOutlook">Whether the stores plan ahead.</param>
internal readonly record struct RunEnd(int LastPeriod, bool Known, bool HasOutlook)
{
    /// <summary>A store that plans would end empty, so unless its energy has a worth it must end as it began.</summary>
    public UnitPlan Apply(UnitPlan unit)
    {
        if (unit.Storage is not { } store)
        {
            return unit;
        }

        var finalMwh = store.FinalMwh ?? (HasOutlook && store.ValuePerMwh is null ? store.InitialMwh : null);
        store = store with { FinalMwh = Known ? finalMwh : null };
        return unit with { Storage = store.HasNeeds ? store with { LastPeriod = LastPeriod } : store };
    }
}

/// <summary>Reads a unit's <c>storage</c>.</summary>
internal sealed class StorageReader(SeriesReader series, Problems problems)
{
    /// <summary>Warns of each store whose own data show that it cannot meet its needs.</summary>
    public static void WarnOfUnmet(Node keys, DsoPlan plan, Timeline time, Problems problems)
    {
        foreach (var (unit, needs) in plan.Units.Zip(plan.NeedsOf(time.StepHours)))
        {
            if (needs?.FirstUnmet(unit.Storage!.InitialMwh) is var (period, mwh))
            {
                var node = keys["units"]?.Items?.FirstOrDefault(entry => entry["name"]?.Text == unit.Unit.Name);
                problems.Warn(
                    node?["storage"] ?? node ?? keys,
                    Invariant($"'{unit.Unit.Name}' cannot meet its need in period {period}: it lacks {mwh:G4} MWh, ")
                        + "even if it charges whenever it can.",
                    "Lower its drain_mw, min_mwh or final_mwh, or give it more power or time. A run counts it in unmet_mwh.");
            }
        }
    }

    public Storage? Read(Node? keys)
    {
        if (problems.Map(keys, "'storage'", Keys.Storage) is not { } node)
        {
            return null;
        }

        var capacity = problems.Number(
            problems.Required(node, "capacity_mwh", "'storage'", "Give the most that it holds."), "capacity_mwh", 0);
        var most = capacity ?? Values.Largest;
        var initial = problems.Number(node["initial_mwh"], "initial_mwh", 0, most);
        var store = new Storage(most, initial ?? most / 2, problems.Number(node["efficiency"], "efficiency", 0.01, 1) ?? 1)
        {
            DrainMw = series.Within(node["drain_mw"], "drain_mw", Values.Largest, "Give what leaves the store, from 0 up."),
            MinMwh = series.Within(node["min_mwh"], "min_mwh", most, Invariant($"Give 0 to the capacity of {most:G6} MWh.")),
            FinalMwh = problems.Number(node["final_mwh"], "final_mwh", 0, most),
            ValuePerMwh = series.Read(node["value_per_mwh"], "value_per_mwh"),
        };
        return capacity is null ? null : store;
    }
}
