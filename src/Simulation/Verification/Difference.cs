using System.Collections;
using System.Globalization;
using FlexSim.Actors.Protocol;
using Google.Protobuf;

namespace FlexSim.Simulation.Verification;

/// <summary>Where a step, solved again, first departs from the log.</summary>
internal sealed record Difference(int Period, string Operator, string Field, string Recorded, string Recomputed)
{
    /// <summary>These say how a result was reached, not what it is.</summary>
    private static readonly string[] Effort = ["unix_ms", "seconds", "iterations", "solves", "fallback_solves"];

    /// <summary>Older logs lack these, and are no less sound for it.</summary>
    private static readonly string[] Later = ["limits", "diagnosis", "obstacles"];

    /// <summary>Compares the events of one write exactly; null if they are the same.</summary>
    public static Difference? Between(int period, string owner, IReadOnlyList<Event> recorded, IReadOnlyList<Event> recomputed)
    {
        for (var i = 0; i < Math.Max(recorded.Count, recomputed.Count); i++)
        {
            var (old, fresh) = (recorded.ElementAtOrDefault(i), recomputed.ElementAtOrDefault(i));
            var found = NameOf(old) == NameOf(fresh) ? Compare("", old, fresh) : ("the event", NameOf(old), NameOf(fresh));
            if (found is var (field, was, now))
            {
                return new Difference(period, owner, field.TrimStart('.'), was, now);
            }
        }

        return null;
    }

    public override string ToString() =>
        $"Period {Period} differs for {Operator}: {Field} is {Recorded} in the log and {Recomputed} when solved again.";

    private static string NameOf(Event? fact) => fact?.Name ?? "absent";

    private static (string Field, string Was, string Now)? Compare(string path, object? old, object? fresh) => (old, fresh) switch
    {
        (IMessage a, IMessage b) => a.Descriptor.Fields.InFieldNumberOrder().Where(field => !Effort.Contains(field.Name))
            .Where(field => !(Later.Contains(field.Name) && field.Accessor.GetValue(a) is null or IList { Count: 0 }))
            .Select(field => Compare($"{path}.{field.Name}", field.Accessor.GetValue(a), field.Accessor.GetValue(b)))
            .FirstOrDefault(found => found is not null),
        (IList a, IList b) when a.Count != b.Count => ($"the length of {path.TrimStart('.')}", Show(a.Count), Show(b.Count)),
        (IList a, IList b) => Enumerable.Range(0, a.Count).Where(i => !Equals(a[i], b[i]))
            .Select(i => Compare($"{path}[{i}]", a[i], b[i])).FirstOrDefault(found => found is not null),
        _ => Equals(old, fresh) ? null : (path, Show(old), Show(fresh)),
    };

    private static string Show(object? value) => value switch
    {
        null => "absent",
        string text => $"'{text}'",
        ByteString bytes => Convert.ToHexStringLower(bytes.Span[..Math.Min(8, bytes.Length)]),
        IMessage => "present",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };
}
