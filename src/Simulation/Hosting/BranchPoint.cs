using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Hosting;

/// <summary>Where a new run leaves a recorded one.</summary>
/// <param name="RunId">The recorded run.</param>
/// <param name="Period">The new run's first period.</param>
/// <param name="Dsos">The state of each DSO that both have, in the order of the new scenario's units.</param>
internal sealed record BranchPoint(string RunId, int Period, IReadOnlyDictionary<string, RecordedState> Dsos)
{
    /// <summary>The last outputs of the new scenario's generators, NaN where none is known; empty without ramp limits.</summary>
    public IReadOnlyList<double> GeneratorsPMw { get; private init; } = [];

    /// <summary>
    /// The recorded plans, if they were made for the very same inputs. Otherwise the branch begins with an outlook.
    /// </summary>
    public StandingPlans? Plans { get; private init; }

    public static BranchPoint Read(Scenario scenario, string folder, int period, RunOptions options)
    {
        // The URL of the new run's log also brings the password for a recorded one in the same database.
        var location = JournalLocation.Find(folder);
        var sameDatabase = options.Journal is { } url && new PostgresStore(url).Description == location.Store.Description;
        using var log = EventLog.Open(folder, sameDatabase ? options.Journal : null);
        if (period >= scenario.Time.Periods)
        {
            throw new InputException(
                "--at",
                0,
                $"The scenario's last period is {scenario.Time.Periods - 1}.",
                "Give an earlier period, or more periods with --periods.");
        }

        var recorded = RecordedState.At(log, period);
        if (!scenario.Dsos.Any(dso => recorded.ContainsKey(dso.Name)))
        {
            throw new InputException(
                folder, 0, "This run has none of the scenario's DSOs.", "Name a run whose DSOs have the same names.");
        }

        void Say(string message) => options.Notice?.Invoke(message);
        if (log.Time.TimeOf(period).ToInstant() != scenario.Time.TimeOf(period).ToInstant())
        {
            Say($"Period {period} is at another time than in the recorded run; the state is taken by its number.");
        }

        var unchanged = HasInputsOf(scenario, log);
        Dictionary<string, RecordedState> dsos = [];
        foreach (var dso in scenario.Dsos)
        {
            if (recorded.TryGetValue(dso.Name, out var state))
            {
                dsos[dso.Name] = unchanged ? state : state with { States = Match(dso, state, Say) };
            }
            else
            {
                Say($"The recorded run has no DSO {dso.Name}, which starts from its initial state.");
            }
        }

        return new BranchPoint(log.Run.RunId, period, dsos)
        {
            GeneratorsPMw = scenario.Tso.HasRamps ? LastOutputs(scenario, log, period) : [],
            Plans = unchanged && scenario.Outlook is not null ? StandingPlans.At(log, period) : null,
        };
    }

    private static bool HasInputsOf(Scenario scenario, EventLog log) =>
        (scenario.Outlook?.Horizon, scenario.Outlook?.Every) == (log.Run.Outlook?.Horizon, log.Run.Outlook?.Every)
        && (scenario.Time.Periods, scenario.Time.Step) == (log.Time.Periods, log.Time.Step)
        && scenario.Dsos.Select(dso => (dso.Name, dso.PccBus))
            .SequenceEqual(log.Tso!.Connections.Select(at => (at.Dso, at.PccBus)))
        && scenario.Tso.ToData().Equals(log.Tso.Plan)
        && scenario.Dsos.All(dso => dso.Plan.ToData().Equals(log.Dso(dso.Name)!.Plan));

    private static double[] LastOutputs(Scenario scenario, EventLog log, int period)
    {
        var outputs = period == log.Run.FirstPeriod ? log.Tso!.LastPMw
            : new StreamCursor(log, Streams.Tso(log.Run.RunId), pageRows: 2 * log.Dsos.Count + 3).Read(period - 1)
                .FindLast(entry =>
                    entry.Fact.Cleared is not null || entry.Fact.Settled is { Rebalanced: not null } or { Failure: not null })
                ?.Fact is { } last ? (last.Cleared ?? last.Settled.Rebalanced)?.PMw : null;
        var byName = log.Tso!.Plan.Network.Grid.Generators.Select(generator => generator.Name).Zip(outputs ?? []).ToDictionary();
        return [.. scenario.Tso.Network.Grid.Generators.Select(generator =>
            byName.GetValueOrDefault(generator.Name, double.NaN))];
    }

    private static UnitStatesData Match(DsoEntry dso, RecordedState recorded, Action<string> say)
    {
        var states = dso.Plan.InitialStates.ToData();
        var places = recorded.Started.Plan.Units.Index().ToDictionary(unit => unit.Item.Unit.Name, unit => unit.Index);
        foreach (var (n, plan) in dso.Plan.Units.Index())
        {
            var known = places.TryGetValue(plan.Unit.Name, out var place);
            states.LastPMw[n] = known ? recorded.States.LastPMw[place] : double.NaN;
            if (plan.Storage is not { } storage)
            {
                continue;
            }

            if (!known || recorded.Started.Plan.Units[place].Storage is null)
            {
                say($"The recorded run has no storage {plan.Unit.Name} in {dso.Name}, which starts with its initial_mwh.");
            }
            else if ((states.StoredMwh[n] = recorded.States.StoredMwh[place]) > storage.CapacityMwh + 1e-6)
            {
                var cause = FormattableString.Invariant(
                    $"{plan.Unit.Name} in {dso.Name} held {states.StoredMwh[n]:G6} MWh then, above its capacity_mwh.");
                throw new InputException(
                    "--at", 0, cause, "Branch at another period, raise the capacity, or rename the unit to start it afresh.");
            }
        }

        var stood = recorded.Started.Plan.Taps.Select(tap => tap.Name).Zip(recorded.States.TapPositions).ToDictionary();
        foreach (var (n, tap) in dso.Plan.Taps.Index())
        {
            if (stood.TryGetValue(tap.Name, out var position) && position >= tap.MinPosition && position <= tap.MaxPosition)
            {
                states.TapPositions[n] = position;
            }
            else
            {
                say($"The recorded run has no position that tap changer {tap.Name} in {dso.Name} can take, so it starts at {tap.Position}.");
            }
        }

        return states;
    }
}
