using FlexSim.Models.Grids.Readers.Matlab;

namespace FlexSim.Models.Grids.Readers.Matpower;

/// <summary>
/// A row of a MATPOWER table, with columns counted from 1 as in its manual. A bad value is reported and reading goes on.
/// </summary>
/// <param name="Table">The table.</param>
/// <param name="Index">The row's position, from 0.</param>
/// <param name="Kind">What a message calls a row of this table.</param>
/// <param name="TableLine">The line on which the table starts.</param>
/// <param name="Findings">Where errors and warnings go.</param>
internal sealed record Row(Matrix Table, int Index, string Kind, int TableLine, Findings Findings)
{
    public int Line => Table.LineOf(Index) is > 0 and var line ? line : TableLine;

    /// <summary>The value in a column; 0 if the table ends before it.</summary>
    public double this[int column] => column <= Table.Columns ? Table[Index, column - 1] : 0;

    public double Finite(int column, string name) => Checked(column, name, double.IsFinite, "a finite number");

    public double NotNegative(int column, string name) => Checked(column, name, value => value >= 0, "0 or more");

    /// <summary>A lower and an upper limit. Either may be infinite on its own side.</summary>
    public (double Min, double Max) Range(int minColumn, string minName, int maxColumn, string maxName, bool inService)
    {
        var min = Checked(minColumn, minName, value => value < double.PositiveInfinity, "a number or -Inf");
        var max = Checked(maxColumn, maxName, value => value > double.NegativeInfinity, "a number or Inf");
        if (inService && this[minColumn] > this[maxColumn])
        {
            Error($"has {minName} {min} above {maxName} {max}.", "Correct the limits; the upper one comes first in the row.");
        }

        return (min, max);
    }

    public int BusNumber(int column, string name) =>
        (int)Checked(column, name, value => double.IsInteger(value) && value is >= 0 and <= int.MaxValue,
            "a whole number from 0 to 2147483647");

    public double Checked(int column, string name, Func<double, bool> isValid, string wanted)
    {
        if (isValid(this[column]))
        {
            return this[column];
        }

        Error($"has {name} {this[column]} in column {column}.", $"Give {wanted}.");
        return 1;
    }

    public void Error(FormattableString cause, string remedy) =>
        Findings.Error(Line, $"{this} {FormattableString.Invariant(cause)}", remedy);

    public void Warn(FormattableString cause, string remedy) =>
        Findings.Warn(Line, $"{this} {FormattableString.Invariant(cause)}", remedy);

    public override string ToString() => FormattableString.Invariant($"{Kind} {(Kind == "Bus" ? this[1] : Index + 1)}");
}
