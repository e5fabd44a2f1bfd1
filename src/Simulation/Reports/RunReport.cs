using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Results;

namespace FlexSim.Simulation.Reports;

/// <summary>
/// Projects a run's periods into <c>report.html</c>, one at a time and in constant memory. Every period has its totals. In a run
/// too large for the page, the operators' rows and the offers are kept for evenly spread periods.
/// </summary>
internal sealed class RunReport : IDisposable
{
    private const int MaxCauseLength = 1000;

    /// <summary>
    /// The budget is released evenly over the run, but this share of the run early, so that a run that fits as a whole loses
    /// nothing to a few hours of large offers.
    /// </summary>
    private const double HeadStart = 0.05;

    /// <summary>The grid diagrams have this, and whatever rows and offers leave of the budget.</summary>
    private const long DiagramBytes = 600_000;

    private readonly EventLog log;
    private readonly GridFrames grids;
    private readonly Page page;
    private readonly OperatorRows rows;
    private readonly OfferPacker packer = new();
    private readonly OfferData?[] lastOffers;
    private readonly List<string[]> failures = [];
    private readonly long budgetBytes;
    private readonly int periods, stride;
    private int added, failed, withOffers;
    private long spentBytes;
    private string start = "";

    /// <param name="log">The log that the periods come from.</param>
    /// <param name="path">The file.</param>
    /// <param name="periods">How many periods will be added at most; by default the whole run's.</param>
    /// <param name="budgetBytes">What rows and offers may take. With plotly.js, the default keeps the page under 25 MB.</param>
    public RunReport(EventLog log, string path, int? periods = null, long budgetBytes = 20_200_000)
    {
        (this.log, this.periods, this.budgetBytes) = (log, Math.Max(1, periods ?? log.Run.Periods - log.Run.FirstPeriod),
            budgetBytes);
        (rows, grids) = (new OperatorRows(log), new GridFrames(log, budgetBytes + DiagramBytes));
        lastOffers = new OfferData?[log.Dsos.Count];
        stride = (int)Math.Ceiling(2.0 * rows.Bytes * this.periods / budgetBytes);
        page = new Page(path, log.Run.Scenario);
        page.Data.WriteNumber("stepMs", log.Run.StepMs);
        page.Data.WriteBoolean("rebalances", log.Run.Rebalances);
        rows.WriteLayout(page.Data);
        page.Data.WriteStartArray("periods");
    }

    /// <summary>Writes the report alone, in a pass of its own over the log.</summary>
    public static void Write(EventLog log, string path, CancellationToken cancellation = default)
    {
        using var report = new RunReport(log, path);
        var tally = new Tally(log);
        foreach (var round in Rounds.Read(log))
        {
            cancellation.ThrowIfCancellationRequested();
            tally.Add(round);
            report.Add(round);
        }

        report.Commit(tally.Summary());
    }

    public void Add(Round round)
    {
        var (json, time) = (page.Data, round.Time.ToIso());
        json.WriteStartObject();
        json.WriteNumber("period", round.Period);
        json.WriteString("time", time);
        json.WriteString("status", round.Status);
        json.WriteKnown("coordinated", round.CoordinatedCost);
        json.WriteKnown("centralized", round.CentralizedCost);
        json.WriteKnown("baseline", round.BaselineCost);
        json.WriteKnown("gap", round.GapPercent);
        json.WriteNumber("exchangeBytes", round.ExchangeBytes);
        json.WriteNumber("rounds", round.Rounds);
        if (round.Outlook is { } outlook)
        {
            json.WriteString("outlook", outlook.Status);
        }

        json.WriteNumber("linkSeconds", round.LinkSeconds);
        json.WriteKnown("centralizedBytes", round.CentralizedMessages > 0 ? round.CentralizedBytes : null);
        if ((round.Cause ?? round.CentralizedCause) is { } cause && ++failed <= Html.MaxFailures)
        {
            var status = round.Failures.Count > 0 ? round.Status : Status.Of(round.CentralizedFailure!.Failure);
            failures.Add(
                [$"{round.Period}", time, status, cause.Length > MaxCauseLength ? cause[..MaxCauseLength] + "…" : cause]);
        }

        start = added == 0 ? time : start;
        if (added++ % stride == 0)
        {
            AddOperators(round);
        }

        json.WriteEndObject();
        if (json.BytesPending > 1 << 16)
        {
            page.Flush();
        }
    }

    public void Commit(RunSummary summary)
    {
        page.Data.WriteEndArray();
        packer.WritePowers(page.Data);
        var answer = RunAnswer.Of(log, summary, start)
            .Failures("Failed periods", ["Period", "Time", "Status", "Cause"], failures, failed, "periods.csv");
        if (withOffers < added)
        {
            var drawn = summary.Iterates ? "rounds" : "regions";
            answer.Note($"To keep this page small, it draws the {drawn} of {Html.Count(withOffers, "period")}"
                + (stride > 1 ? $" and the operators' figures for one period in {stride}" : "")
                + ". 'flexsim replay' writes a report for any range of periods.");
        }

        if (grids.Write(page.Data, DiagramBytes + Math.Max(0, budgetBytes - spentBytes - packer.PowerBytes)) is { } leftOut)
        {
            answer.Note($"{leftOut} 'flexsim replay' for a range of periods, or an operator's export, shows more.");
        }

        page.Commit(answer, added == 0 ? null : "run.html", "offer.js", "mesh.js", "regionFigures.js", "runData.js",
            "timeFigures.js", "taps.js", "forecast.js", "rounds.js", "stores.js", "sequence.js", "gridLayout.js", "grid.js",
            "run.js");
    }

    public void Dispose() => page.Dispose();

    private void AddOperators(Round round)
    {
        var json = page.Data;
        rows.Write(json, round);
        spentBytes += rows.Bytes;
        json.WriteStartObject("failures");
        foreach (var dso in round.Dsos)
        {
            if ((dso.Failure ?? dso.NoOffer) is { } failure && round.ClearingFailure is null)
            {
                json.WriteString($"{dso.Index}", Status.Of(failure));
                spentBytes += Status.Of(failure).Length + 10;
            }
        }

        json.WriteEndObject();
        if (round.ClearingFailure is { } unsettled)
        {
            json.WriteString("unsettled", Status.Of(unsettled.Failure));
        }

        // The first period always has its offers.
        var allowed = budgetBytes * (added - 1 + HeadStart * periods) / ((1 + HeadStart) * periods);
        if (withOffers > 0 && spentBytes + packer.PowerBytes > allowed)
        {
            return;
        }

        withOffers++;
        grids.Add(round);
        AddResiduals(round.TsoSteps);
        json.WriteStartArray("offers");
        foreach (var dso in round.Dsos)
        {
            AddOffer(dso.Index, packer.HasRoom ? Drawn(dso) : null);
        }

        json.WriteEndArray();
    }

    /// <summary>Of an offer with a ladder, the rung that holds the setpoint.</summary>
    private static OfferData? Drawn(DsoRound dso) =>
        dso is { Offer.Ladder: not null, Setpoint: { } setpoint } && dso.Offer.ToModel() is var offer
            ? offer.Ladder!.RungAt(offer, setpoint.Point.ToModel()).ToData()
            : dso.Offer;

    /// <summary>Primal, dual, primal, … by round. They share the offers' budget, since the slider shows both.</summary>
    private void AddResiduals(IReadOnlyList<Stepped> steps)
    {
        if (steps.Any(step => step.Residuals is not null))
        {
            var pairs = steps.SelectMany(step => new[] { step.Residuals?.Primal, step.Residuals?.Dual });
            page.Data.WriteSingles("residuals", [.. pairs.Select(residual => (float?)residual ?? float.NaN)]);
            spentBytes += steps.Count * 2 * sizeof(float) * 4 / 3;
        }
    }

    /// <summary>Writes null for no offer, and true for the one that was last written for this DSO.</summary>
    private void AddOffer(int dso, OfferData? offer)
    {
        spentBytes += 5;
        if (offer is null)
        {
            page.Data.WriteNullValue();
        }
        else if (offer.Equals(lastOffers[dso]))
        {
            page.Data.WriteBooleanValue(true);
        }
        else
        {
            var packed = packer.Pack((lastOffers[dso] = offer).ToModel());
            page.Data.WriteBase64StringValue(packed);
            spentBytes += packed.Length * 4 / 3;
        }
    }
}
