using FlexSim.Actors.Links;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Results;

/// <summary>Adds periods up to a summary. Make it before reading the first period.</summary>
internal sealed class Tally(EventLog log)
{
    private const int FailuresKept = 10;

    private const string WhatIfNote =
        "The recorded offers assume the recorded storage and ramp states, which other setpoints would have changed. "
        + "No DSO dispatched, so the DSOs' costs are their offers' estimates and delivery is unchecked.";

    private const string BranchNote =
        "This run starts from the storage and ramp states recorded in its parent. "
        + "It cannot know how its own inputs would have changed the periods before.";

    private const string OutsideNote =
        "Another program played an external DSO, whose grid FlexSim never saw. So no merged grid exists, and the centralized "
        + "benchmark, its audit and the baseline are off.";

    // A live run may end while its periods are read, and those read are then not all.
    private readonly RunFinished? end = log.ExportedAs is null ? log.Last(Streams.Clock(log.Run.RunId))?.Fact.RunFinished : null;
    private readonly LimitTally limits = new();
    private readonly List<string> failures = [], offerNotes = [];
    private readonly StoreTally stores = new(log);
    private int periods, feasible, failed, centralizedFailed, compared, baselined, baselineFailed, degraded, rebalanced;
    private long fedBack, notFedBack;
    private int? violations;
    private double coordinated, centralized, baseline, coordinatedBesideBaseline, centralizedBesideBaseline;
    private long exchangeMessages, exchangeBytes, centralizedMessages, centralizedBytes, rounds;
    private double linkSeconds, moreWorth, moreWorthBesideBaseline;
    private double? estimated, curtailedMwh, imbalanceMwh;
    private Round? last;

    /// <summary>The summary alone, without tables.</summary>
    public static RunSummary Summarize(EventLog log, PeriodRange? range = null)
    {
        var tally = new Tally(log);
        foreach (var round in Rounds.Read(log).Where(round => range?.Contains(round.Period) != false))
        {
            tally.Add(round);
        }

        return tally.Summary();
    }

    public void Add(Round round)
    {
        last = round;
        periods++;
        stores.Add(round);
        feasible += round.IsFeasible ? 1 : 0;
        rebalanced += round.Status == Status.Rebalanced ? 1 : 0;
        imbalanceMwh = round.ImbalanceMwh is { } mwh ? (imbalanceMwh ?? 0) + mwh : imbalanceMwh;
        foreach (var dso in round.Dsos)
        {
            (fedBack, notFedBack) = (fedBack + (dso.FedBack?.Taken ?? 0), notFedBack + (dso.FedBack?.Dropped ?? 0));
        }

        failed += round.Failures.Count > 0 ? 1 : 0;
        centralizedFailed += round.CentralizedFailure is null ? 0 : 1;
        baselineFailed += round.Benchmarked?.Baseline?.Failure is null ? 0 : 1;
        violations = round.BaselineCost is null ? violations : (violations ?? 0) + round.Benchmarked!.Baseline.Violations.Count;
        estimated = round.EstimatedCost is { } estimate ? (estimated ?? 0) + estimate : estimated;
        if (round.Cleared is not null || round.Dsos.Any(dso => dso.Delivered is not null))
        {
            curtailedMwh = (curtailedMwh ?? 0) + Curtailment.TotalMwh(log, round);
            BoundLimit.Of(log, round).ForEach(limit => limits.Add(limit, round.StepHours));
        }

        exchangeMessages += round.ExchangeMessages;
        exchangeBytes += round.ExchangeBytes;
        rounds += round.Rounds;
        linkSeconds += round.LinkSeconds;
        centralizedMessages += round.CentralizedMessages;
        centralizedBytes += round.CentralizedBytes;
        if (failures.Count < FailuresKept && (round.Cause ?? round.CentralizedCause) is { } cause)
        {
            failures.Add(
                $"Period {round.Period} ({(round.Failures.Count > 0 ? round.Status : "no centralized optimum")}). {cause}");
        }

        foreach (var note in round.OfferNotes.Where(_ => degraded++ < FailuresKept))
        {
            offerNotes.Add($"Period {round.Period}. {note}");
        }

        if (round.CoordinatedCost is not { } cost || (log.Run.Centralized && round.CentralizedCost is null))
        {
            return;
        }

        compared++;
        coordinated += cost;
        moreWorth += round.MoreWorth;
        centralized += round.CentralizedCost ?? 0;
        if (round.BaselineCost is { } uncoordinated)
        {
            baselined++;
            moreWorthBesideBaseline += round.MoreWorth;
            baseline += uncoordinated;
            coordinatedBesideBaseline += cost;
            centralizedBesideBaseline += round.CentralizedCost!.Value;
        }
    }

    public RunSummary Summary()
    {
        var whole = log.ExportedAs is null;
        var benchmarked = whole && log.Run.Centralized;
        double? coordinatedCost = compared > 0 ? coordinated : null;
        double? centralizedCost = compared > 0 && benchmarked ? centralized : null;
        double? baselineCost = baselined > 0 ? baseline : null;
        return stores.AddTo(new RunSummary
        {
            Run = log.Run.RunId,
            Scenario = log.Run.Scenario,
            Scheme = SchemeCatalog.NameOf(log.Run.Scheme),
            Finished = whole ? end is not null : log.Finished,
            ExportedAs = log.ExportedAs,
            ParentRun = log.Run.ParentRunId == "" ? null : log.Run.ParentRunId,
            Note = Note(),
            FirstPeriod = last?.Period + 1 - periods ?? log.Run.FirstPeriod,
            Periods = periods,
            FeasiblePeriods = whole ? feasible : null,
            RebalancedPeriods = rebalanced,
            ImbalanceMwh = imbalanceMwh,
            FeedbackValues = fedBack,
            FeedbackDropped = notFedBack,
            FailedPeriods = failed,
            CentralizedFailedPeriods = centralizedFailed,
            ComparedPeriods = compared,
            CoordinatedCost = coordinatedCost,
            CentralizedCost = centralizedCost,
            GapPercent = Comparison.GapPercent(coordinatedCost, centralizedCost, moreWorth),
            EstimatedCost = estimated,
            BaselinePeriods = baselined,
            BaselineFailedPeriods = baselineFailed,
            BaselineCost = baselineCost,
            BaselineViolations = violations,
            FlexibilityValue = baselineCost - centralizedBesideBaseline,
            CurtailedMwh = curtailedMwh,
            DearestLimits = limits.Dearest(),
            ValueCapturedPercent = Comparison.ValueCapturedPercent(
                baselineCost, coordinatedBesideBaseline, centralizedBesideBaseline, moreWorthBesideBaseline),
            ExchangeMessages = exchangeMessages,
            ExchangeBytes = exchangeBytes,
            MeanRounds = periods == 0 ? null : (double)rounds / periods,
            MeanLinkSeconds = periods == 0 ? null : Link.Tidy(linkSeconds / periods),
            CentralizedMessages = whole ? centralizedMessages : null,
            CentralizedBytes = whole ? centralizedBytes : null,
            Seconds = end?.Seconds ?? last?.Seconds,
            DegradedOffers = degraded,
            OfferNotes = offerNotes,
            Failures = failures,
            LastRound = last,
        });
    }

    private string? Note()
    {
        var origin = log.Run.WhatIf ? WhatIfNote : log.Run.ParentRunId == "" ? null : BranchNote;
        return log.Run is { HasOutsiders: true, WhatIf: false } ? $"{origin} {OutsideNote}".Trim() : origin;
    }
}
