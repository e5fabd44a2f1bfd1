using System.Globalization;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Results;

/// <summary>A grid limit and what it cost over a run.</summary>
public sealed record DearLimit
{
    internal DearLimit(BoundLimit limit) =>
        (Operator, Limit, Element, Name, Bound) = (limit.Operator, limit.Limit, limit.Element, limit.Name, limit.Bound);

    /// <summary>The DSO that owns it, or <c>tso</c>.</summary>
    public string Operator { get; }

    /// <summary><c>branch</c>, <c>upper_voltage</c> or <c>lower_voltage</c>.</summary>
    public string Limit { get; }

    /// <summary>The bus's number, or the branch's row counted from 1.</summary>
    public int Element { get; }

    /// <summary>What the grid's file calls that bus or branch; empty if nothing.</summary>
    public string Name { get; }

    /// <summary>The limit, in MVA or per unit.</summary>
    public double Bound { get; }

    /// <summary>The periods in which it binds.</summary>
    public int Periods { get; internal init; }

    /// <summary>Its shadow prices × the step, summed: what one more MVA or per unit would save over the run.</summary>
    public double SavingPerUnit { get; internal init; }

    /// <summary>What a bound wider by 1 % would save over the run. It lets ratings and voltage limits be compared.</summary>
    public double SavingPerPercent => SavingPerUnit * Bound / 100;

    /// <summary>Such as "rating of branch 3 'Mill lane', 2 MVA".</summary>
    internal string Title => string.Create(
        CultureInfo.InvariantCulture,
        $"{(Limit == BoundLimit.Branch ? "rating of branch" : $"{Limit.Replace('_', ' ')} at bus")} {Element}"
        + $"{(Name == "" ? "" : $" '{Name}'")}, {Bound:G4} {(Limit == BoundLimit.Branch ? "MVA" : "pu")}");
}

/// <summary>Adds up the periods' shadow prices, limit by limit.</summary>
internal sealed class LimitTally
{
    private const int Named = 5;

    private readonly OrderedDictionary<(string Operator, string Limit, int Element), DearLimit> limits = [];

    public void Add(BoundLimit limit, double stepHours)
    {
        var key = (limit.Operator, limit.Limit, limit.Element);
        var sum = limits.TryGetValue(key, out var known) ? known : new DearLimit(limit);
        limits[key] = sum with
        {
            Periods = sum.Periods + 1,
            SavingPerUnit = sum.SavingPerUnit + (double.IsNaN(limit.ShadowPrice) ? 0 : limit.ShadowPrice * stepHours),
        };
    }

    public List<DearLimit> Dearest() => [.. limits.Values.OrderByDescending(limit => limit.SavingPerPercent).Take(Named)];
}
