using FlexSim.Actors.Protocol;

namespace FlexSim.Simulation.ReadModel;

/// <summary>How the outlook before a period went, as far as this log knows.</summary>
internal sealed class OutlookRound
{
    private const int CausesTold = 10;

    private readonly List<FailureData> failures = [];

    /// <summary>
    /// <c>ok</c>; <c>partial</c> if a DSO got no new plan; <c>failed</c> if none did, because the TSO found none.
    /// </summary>
    public string Status => failures.Count == 0 ? ReadModel.Status.Ok
        : failures.Exists(failure => failure.Operator == Streams.TsoName) ? "failed" : "partial";

    public string? Cause => failures.Count == 0 ? null : string.Join(' ', failures.Take(CausesTold)
            .Select(failure => failure.Operator == Streams.TsoName ? failure.Cause : $"DSO {failure.Operator}: {failure.Cause}"))
        + (failures.Count > CausesTold ? $" So for {failures.Count - CausesTold} more." : "");

    /// <summary>Several events may tell of one operator's failure, and the first says most.</summary>
    public void Add(FailureData? failure)
    {
        if (failure is not null && !failures.Exists(known => known.Operator == failure.Operator))
        {
            failures.Add(failure);
        }
    }
}
