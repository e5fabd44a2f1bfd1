using System.Security.Cryptography;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Hosting;

/// <summary>
/// Deals a scenario out to the first events of a run's streams: to each operator its own inputs, and no other's.
/// </summary>
internal static class RunStart
{
    public static string ProgramVersion { get; } = typeof(RunStart).Assembly.GetName().Version!.ToString(3);

    public static RunInfo Describe(Scenario scenario, BranchPoint? branch, PlugIns plugIns) => new()
    {
        RunId = FormattableString.Invariant(
            $"{DateTime.UtcNow:yyyyMMdd-HHmmss}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}"),
        Scenario = scenario.Name,
        Seed = scenario.Seed,
        StartUnixMs = scenario.Time.Start.ToUnixTimeMilliseconds(),
        Zone = scenario.Time.Zone.Id,
        StepMs = (long)Math.Round(scenario.Time.Step.TotalMilliseconds),
        Periods = scenario.Time.Periods,
        FirstPeriod = branch?.Period ?? 0,
        Centralized = scenario.Centralized && !scenario.Dsos.Any(dso => dso.IsExternal),
        HasOutsiders = scenario.Dsos.Any(dso => dso.IsExternal),
        Rebalances = scenario.Dsos.Any(dso => dso.IsExternal || dso.FallsBack || dso.Plan.CanErr()),
        ParentRunId = branch?.RunId ?? "",
        OfferMethod = plugIns.OfferMethodName,
        Scheme = plugIns.Describe(scenario.Scheme),
        Outlook = branch?.Plans is { } plans
            ? new OutlookSettingsData(scenario.Outlook!) { Delay = plans.NextOutlook - branch.Period }
            : scenario.Outlook,
        ProgramVersion = ProgramVersion,
    };

    /// <summary>The clock's comes last.</summary>
    public static IEnumerable<(string Stream, Event Fact)> FirstEvents(
        Scenario scenario, RunInfo run, BranchPoint? branch, ForesightOutcome? foresight = null)
    {
        var now = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
        var connections = scenario.Dsos.Select(dso => new Connection
        {
            Dso = dso.Name,
            PccBus = dso.PccBus,
            Link = dso.Link,
            FallsBack = dso.FallsBack,
            External = dso.IsExternal,
        }).ToList();
        var tso = new TsoStarted { Run = run, Plan = scenario.Tso.ToData(), Connections = { connections } };
        tso.InheritedPlan = branch?.Plans?.Tso;
        tso.LastPMw.Add(branch?.GeneratorsPMw ?? []);
        tso.InheritedSetpoints.Add(
            from dso in scenario.Dsos
            let last = branch?.Dsos.GetValueOrDefault(dso.Name)?.Setpoints is [.., var setpoint] ? setpoint : null
            where last is not null
            select new Exchange { Dso = dso.Name, Setpoint = last });
        if (scenario.OfferDeadline is { } deadline)
        {
            tso.OfferDeadlineMs = (long)Math.Ceiling(deadline.TotalMilliseconds);
        }

        yield return First(Streams.Tso(run.RunId), new Event { TsoStarted = tso });
        foreach (var dso in scenario.Dsos)
        {
            var started = new DsoStarted
            {
                Run = run,
                Name = dso.Name,
                Plan = dso.Plan.ToData(),
                States = dso.Plan.InitialStates.ToData(),
                Link = dso.Link,
                External = dso.IsExternal,
                InheritedPlan = branch?.Plans?.Dsos[dso.Name],
            };
            if (branch?.Dsos.GetValueOrDefault(dso.Name) is { } recorded)
            {
                (started.States, started.InheritedPrepared, started.InheritedOffer) =
                    (recorded.States, recorded.Prepared, recorded.Offer);
                started.InheritedSetpoints.Add(recorded.Setpoints);
            }

            yield return First(Streams.Dso(run.RunId, dso.Name), new Event { DsoStarted = started });
        }

        if (run.Centralized)
        {
            yield return First(
                Streams.Central(run.RunId), new Event { CentralStarted = new() { Run = run, Connections = { connections } } });
        }

        var start = new RunStarted { Run = run, Dsos = { connections.Select(link => link.Dso) }, Foresight = foresight };
        yield return First(Streams.Clock(run.RunId), new Event { RunStarted = start });

        (string, Event) First(string stream, Event fact)
        {
            (fact.Period, fact.UnixMs) = (run.FirstPeriod, now);
            return (stream, fact);
        }
    }
}
