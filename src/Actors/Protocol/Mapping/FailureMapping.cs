using FlexSim.Models.Operation;

namespace FlexSim.Actors.Protocol;

internal static class FailureMapping
{
    /// <summary>The failure is charged to the DSO that it blames, and otherwise to the operator given.</summary>
    public static SolveFailure ToData(this Failure failure, FailureKind kind, string otherwise) => new()
    {
        Failure = new FailureData { Kind = kind, Operator = failure.Dso ?? otherwise, Cause = failure.Cause },
        Violations = { failure.Violations.Select(ToData) },
        Obstacles = { failure.Obstacles.Select(ToData) },
    };

    public static ViolationData ToData(this Violation violation) => new()
    {
        Operator = violation.Dso ?? Streams.TsoName,
        Limit = violation.Limit,
        Element = violation.Element,
        ExcessPu = violation.ExcessPu,
    };

    public static Violation ToModel(this ViolationData violation) =>
        new(
            violation.Operator == Streams.TsoName ? null : violation.Operator,
            violation.Limit,
            violation.Element,
            violation.ExcessPu);

    /// <summary>The cause with the buses and branches, for one who may read the stream that holds it.</summary>
    public static string Detail(this SolveFailure failure) =>
        new Failure(failure.Failure.Cause, null, [.. failure.Violations.Select(ToModel)])
        {
            Obstacles = [.. failure.Obstacles.Select(ToModel)],
        }.Detail;
}
