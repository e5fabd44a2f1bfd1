using FlexSim.Actors.Protocol;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>The limits that the baseline breaks, and those that made a solve or the audit fail.</summary>
internal sealed class ViolationsTable(string folder, EventLog log)
    : Table(folder, "violations.csv", "source,operator,limit,element,excess_pu,name")
{
    private readonly NameColumns names = new(log);

    protected override void Write(Round round)
    {
        foreach (var dso in round.Dsos)
        {
            if (dso.Diagnosis is { } diagnosis)
            {
                List(Status.Of(diagnosis.Failure), diagnosis.Violations);
            }
        }

        List("clearing_failed", round.ClearingFailure?.Violations);
        List("rebalancing_failed", round.Settled?.Failure?.Violations);
        List("audit_failed", round.Benchmarked?.Audit?.Failure?.Violations);
        List("centralized_failed", round.CentralizedFailure?.Violations);
        List("baseline", round.Benchmarked?.Baseline?.Violations);
        List("baseline_failed", round.Benchmarked?.Baseline?.Failure?.Violations);
    }

    private void List(string source, IEnumerable<ViolationData>? violations)
    {
        foreach (var violation in violations ?? [])
        {
            Row().Text(source).Text(violation.Operator).Text(violation.Limit).Text(Names.ByNumber(violation.Element))
                .Number(violation.ExcessPu).Text(names.Element(violation.Operator, violation.Element)).EndRow();
        }
    }
}
