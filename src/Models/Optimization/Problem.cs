namespace FlexSim.Models.Optimization;

internal readonly record struct Variable(double Start, double Min, double Max);

/// <summary>
/// A nonlinear program: minimise row 0 with every other row and every variable within its range. A row is a sum of linear
/// and nonlinear terms. Once it has been solved, starts, ranges and coefficients may change, but only new rows take new terms.
/// </summary>
internal sealed class Problem
{
    public const int Objective = 0;

    /// <summary>A range narrower than this is one value; an interior-point method cannot move within it.</summary>
    public const double NoWidth = 1e-8;

    private static readonly Block Cost = new(null, "objective", _ => "") { Penalty = double.PositiveInfinity };

    private Evaluator? evaluator;

    public List<Variable> Variables { get; private init; } = [];

    public List<Limit> Rows { get; private init; } = [new(Cost, 0, double.NegativeInfinity, double.PositiveInfinity)];

    /// <summary>The named limits behind the variables' ranges. A variable may have several, of different owners.</summary>
    public List<(int Variable, Limit Limit)> Bounds { get; } = [];

    public List<(int Row, int Variable, double Coefficient)> Linear { get; private init; } = [];

    public List<ITerms> Nonlinear { get; private init; } = [];

    public Evaluator Evaluator => evaluator ??= new Evaluator(this);

    /// <summary>Whether every variable's limits leave it a value.</summary>
    public bool HasRoom => Variables.TrueForAll(variable => variable.Min <= variable.Max);

    public int AddVariable(double start, double min = double.NegativeInfinity, double max = double.PositiveInfinity)
    {
        Variables.Add(new Variable(start, min, max));
        return Variables.Count - 1;
    }

    /// <summary>Narrows a variable's range by a named limit.</summary>
    public void AddBound(Block block, int element, int variable, double min, double max)
    {
        Bounds.Add((variable, new Limit(block, element, min, max)));
        Narrow(variable, min, max);
    }

    /// <summary>
    /// Narrows a variable's range and moves its start inside. Ranges that exclude each other leave Min above Max.
    /// </summary>
    public void Narrow(int variable, double min, double max)
    {
        (min, max) = (Math.Max(min, Variables[variable].Min), Math.Min(max, Variables[variable].Max));
        (min, max) = Math.Abs(max - min) < NoWidth ? ((min + max) / 2, (min + max) / 2) : (min, max);
        Variables[variable] = new Variable(Math.Max(min, Math.Min(max, Variables[variable].Start)), min, max);
    }

    public int AddRow(Block block, int element, double min = double.NegativeInfinity, double max = double.PositiveInfinity)
    {
        evaluator = null;
        Rows.Add(new Limit(block, element, min, max));
        return Rows.Count - 1;
    }

    /// <summary>Adds coefficient·variable to a row, and returns the term's position for <see cref="SetCoefficient"/>.</summary>
    public int AddLinear(int row, int variable, double coefficient)
    {
        Linear.Add((row, variable, coefficient));
        return Linear.Count - 1;
    }

    /// <summary>Adds a constant to a row, by moving its range the other way.</summary>
    public void AddConstant(int row, double value) => SetRange(row, Rows[row].Min - value, Rows[row].Max - value);

    public void Add(ITerms terms) => Nonlinear.Add(terms);

    public void SetRange(int row, double min, double max) => Rows[row] = Rows[row] with { Min = min, Max = max };

    public void SetStart(int variable, double start) => Variables[variable] = Variables[variable] with { Start = start };

    public void SetCoefficient(int term, double coefficient) => Linear[term] = Linear[term] with { Coefficient = coefficient };

    /// <summary>The same variables and rows, to be extended; without the names of the bounds.</summary>
    public Problem Copy() =>
        new() { Variables = [.. Variables], Rows = [.. Rows], Linear = [.. Linear], Nonlinear = [.. Nonlinear] };

    /// <summary>Every named limit that a point misses by more than a tolerance.</summary>
    public List<Excess> Excesses(ReadOnlySpan<double> x, double tolerance)
    {
        List<Excess> found = [];
        var values = Evaluator.Values(x);
        for (var row = 1; row < Rows.Count; row++)
        {
            Check(Rows[row], values[row]);
        }

        foreach (var (variable, limit) in Bounds)
        {
            Check(limit, x[variable]);
        }

        return found;

        void Check(Limit limit, double value)
        {
            var amount = value - Math.Max(limit.Min, Math.Min(limit.Max, value));
            if (!(Math.Abs(amount) <= tolerance))
            {
                found.Add(new Excess(limit, amount));
            }
        }
    }
}
