using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Actors.Tso;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Sharing;

/// <summary>
/// Clears recorded offers against another transmission grid or other costs. It reads the TSO's stream only, and its result is a
/// TSO's log like an export.
/// </summary>
internal sealed class WhatIf
{
    private readonly EventLog log;
    private readonly TsoFile other;

    /// <exception cref="InputException">The file is wrong, or the log is a DSO's export or holds no offers.</exception>
    public WhatIf(EventLog log, string tsoFile, IReadOnlyList<string> casePaths, IReadOnlyList<Override>? overrides = null)
    {
        var recorded = log.Tso ?? throw new InputException(
            log.Location.Folder, 0, $"This export holds the part of {log.ExportedAs} only.",
            "Name the whole run, or its TSO's export.");
        if (SchemeCatalog.KindOf(log.Run.Scheme) is not { UsesOffers: true })
        {
            throw new InputException(
                log.Location.Folder, 0,
                $"This run played the scheme {SchemeCatalog.NameOf(log.Run.Scheme)}, "
                + "whose DSOs would answer another TSO differently.",
                "Run the changed scenario instead, from any period with --from and --at.");
        }

        var buses = recorded.Connections.ToDictionary(dso => dso.Dso, dso => dso.PccBus);
        (this.log, other) = (log, TsoFile.Load(tsoFile, casePaths, log.Time, buses, overrides));
    }

    public IReadOnlyList<InputError> Warnings => other.Warnings;

    /// <summary>The first of <c>what-if-1</c>, <c>what-if-2</c>, … that the run's folder does not have.</summary>
    public string DefaultFolder =>
        Enumerable.Range(1, int.MaxValue).Select(n => Path.Combine(log.Location.Folder, $"what-if-{n}"))
            .First(path => !Path.Exists(path));

    public RunSummary Write(string folder, PeriodRange? range, CancellationToken cancellation)
    {
        var recorded = Tally.Summarize(log, range);
        if (recorded.Periods == 0)
        {
            throw PeriodSelection.NotRecorded(log, range ?? new PeriodRange(log.Run.FirstPeriod, log.Run.FirstPeriod));
        }

        var run = log.Run.Clone();
        (run.ParentRunId, run.RunId, run.WhatIf, run.Centralized) =
            (log.Run.RunId, $"what-if-{Guid.NewGuid():N}"[..20], true, false);
        (run.FirstPeriod, run.Periods) = (recorded.FirstPeriod, recorded.FirstPeriod + recorded.Periods);
        (run.Outlook, run.Rebalances) = (null, false);
        var stream = Streams.Tso(run.RunId);
        var checksum = Chain.Origin(stream);
        var envelopes = Events(run, cancellation).Select(fact =>
        {
            var envelope = Chain.Seal(checksum, fact);
            checksum = envelope.Checksum;
            return envelope;
        });
        var summary = OperatorLog.Write(folder, Streams.TsoName, stream, envelopes, finished: true, cancellation);
        return summary.FailedPeriods + recorded.FailedPeriods == 0
            ? summary with { RecordedEstimatedCost = recorded.EstimatedCost }
            : summary;
    }

    private IEnumerable<Event> Events(RunInfo run, CancellationToken cancellation)
    {
        var connections = log.Tso!.Connections.Select(dso => new Connection(dso) { PccBus = other.PccBuses[dso.Dso] });
        var start = new Event
        {
            Period = run.FirstPeriod,
            TsoStarted = new TsoStarted { Run = run, Plan = other.Plan.ToData(), Connections = { connections } },
        };
        yield return start;

        var (state, side) = (TsoRules.Start(start), SchemeCatalog.Make(run.Scheme).Tso);
        var offers = new StreamCursor(log, Streams.Tso(log.Run.RunId), pageRows: 2 * log.Dsos.Count + 3);
        for (var period = run.FirstPeriod; period < run.Periods; period++)
        {
            Event[] arrivals = [.. offers.Read(period).Select(entry => entry.Fact)
                .Where(fact => fact is { Received.Message: { Round: >= 0, Delivery: null } } or { OfferMissed: not null })];
            foreach (var fact in TsoSolves.Answer(state, side, arrivals, cancellation))
            {
                state = TsoRules.Evolve(state, fact);
                yield return fact;
            }
        }
    }
}
