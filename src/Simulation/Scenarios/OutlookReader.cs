using FlexSim.Actors.Protocol;
using FlexSim.Models.Planning;
using FlexSim.Models.Scheduling;
using FlexSim.Simulation.Scenarios.Yaml;
using static System.FormattableString;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Reads <c>outlook</c> and checks the size of <c>foresight</c>.</summary>
internal static class OutlookReader
{
    /// <summary>A week of quarter hours is 672. A message up takes about 150 bytes a period.</summary>
    private const int MaxHorizon = 1500;

    public static OutlookSettingsData? Outlook(this Problems problems, Node? node, Horizon? run)
    {
        if (problems.Map(node, "'outlook'", Keys.Outlook) is not { } keys)
        {
            return null;
        }

        var at = problems.Required(keys, "horizon", "'outlook'", "Say how far it looks ahead, such as 'horizon: 24h'.");
        var (horizon, every) = (Periods(at, "horizon"), Periods(keys["every"], "every"));
        if (horizon > MaxHorizon)
        {
            problems.Add(
                at!, $"The horizon has {horizon} periods.", $"Shorten it to at most {MaxHorizon}, or take a longer 'step'.");
        }
        else if (every > horizon)
        {
            problems.Add(
                keys["every"]!, "'every' is longer than 'horizon', so some periods would have no plan.",
                "Shorten it or leave it out.");
        }

        return horizon is { } periods ? new OutlookSettingsData { Horizon = periods, Every = every ?? periods } : null;

        int? Periods(Node? value, string key)
        {
            if (problems.Duration(value, key) is not { } length || run is null)
            {
                return null;
            }

            var steps = length / run.Time.Step;
            if (steps < run.Time.Periods && (steps < 0.5 || Math.Abs(steps - Math.Round(steps)) > 1e-9))
            {
                problems.Add(
                    value!,
                    Invariant($"'{key}' is {steps:G4} periods of {run.Time.StepHours * 60:G6} minutes."),
                    "Give a whole number of periods.");
                return null;
            }

            return (int)Math.Round(Math.Min(steps, run.Time.Periods));
        }
    }

    public static void CheckForesight(this Problems problems, Node at, TsoPlan tso, IEnumerable<DsoEntry> dsos, int periods)
    {
        var buses = tso.Network.Grid.Buses.Count + dsos.Sum(dso => (long)dso.Plan.Network.Grid.Buses.Count);
        if (buses * periods > Foresight.MaxSize)
        {
            var fewer = buses <= Foresight.MaxSize
                ? $"Run at most {Foresight.MaxSize / buses} periods, with fewer DSOs,"
                : "Run fewer DSOs,";
            problems.Add(
                at,
                Invariant($"Perfect foresight would solve {buses:N0} buses × {periods:N0} periods at once, ")
                    + Invariant($"and its limit is {Foresight.MaxSize:N0}."),
                $"{fewer} or leave 'foresight' out; the outlook does not need it.");
        }
    }
}
