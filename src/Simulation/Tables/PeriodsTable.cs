using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

internal sealed class PeriodsTable(string folder) : Table(
    folder,
    "periods.csv",
    "status,coordinated_cost,centralized_cost,gap_percent,exchange_bytes,exchange_messages,centralized_bytes,tso_cost,"
    + "estimated_cost,baseline_cost,baseline_violations,value_captured_percent,operator,cause,rounds,link_seconds,"
    + "offer_notes,coordinated_worth,centralized_worth,outlook,outlook_cause,imbalance_mwh")
{
    protected override void Write(Round round) => Row()
        .Text(round.Status)
        .Number(round.CoordinatedCost).Number(round.CentralizedCost).Number(round.GapPercent)
        .Whole(round.ExchangeBytes).Whole(round.ExchangeMessages).Whole(round.CentralizedBytes)
        .Number(round.TsoCost).Number(round.EstimatedCost)
        .Number(round.BaselineCost).Whole(round.BaselineCost is null ? null : round.Benchmarked!.Baseline.Violations.Count)
        .Number(round.ValueCapturedPercent)
        .Text(round.Failures is [var first, ..] ? first.Operator : round.CentralizedFailure?.Failure.Operator)
        .Text(round.Cause ?? round.CentralizedCause ?? round.RebalancingCause)
        .Whole(round.Rounds).Number(round.LinkSeconds)
        .Text(string.Join(' ', round.OfferNotes))
        .Number(round.CoordinatedWorth).Number(round.CentralizedWorth).Text(round.Outlook?.Status).Text(round.Outlook?.Cause)
        .Number(round.ImbalanceMwh).EndRow();
}
