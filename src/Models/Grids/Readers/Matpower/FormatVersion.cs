using FlexSim.Models.Grids.Readers.Matlab;

namespace FlexSim.Models.Grids.Readers.Matpower;

/// <summary>
/// Version 1 has no capability curves or angle limits: where version 2 has those, a solved case of version 1 has its results.
/// </summary>
internal sealed class FormatVersion(Script script, Findings findings)
{
    private const int GenColumnsOfVersion2 = 21;

    private readonly Variable? stated = script.Variables.GetValueOrDefault(script.Prefix + "version");

    /// <summary>As in MATPOWER's loadcase: plain variables, else the stated version, else the width of gen.</summary>
    private bool IsFirst => script.Prefix == "" || (stated is null
        ? script.Variables.GetValueOrDefault(script.Prefix + "gen")?.Value?.Columns is > 0 and < GenColumnsOfVersion2
        : stated.Text == "1" || stated.Value?.Values is [1]);

    /// <summary>The columns of a table that mean what they do in version 2.</summary>
    public Matrix Inputs(string name, Variable field)
    {
        var table = field.Numbers;
        var (inputs, solved, lost) = name switch
        {
            "gen" => (10, table.Columns is 14, "capability curves"),
            "branch" => (11, table.Columns is 15 or 17, "angle limits"),
            _ => (table.Columns, false, ""),
        };
        if (!IsFirst || table.Columns <= inputs)
        {
            return table;
        }

        if (!solved && Enumerable.Range(0, table.Rows).Any(row => SetsLimit(row, inputs) || SetsLimit(row, inputs + 1)))
        {
            findings.Warn(field.Line, $"As in MATPOWER, the case is read as format version 1, which has no {lost}.",
                "If it has them, write it as mpc with mpc.version = '2'.");
        }

        return table.Select([null, Matrix.Create(1, inputs, (_, column) => column + 1)]);

        bool SetsLimit(int row, int column) =>
            column < table.Columns && table[row, column] != 0 && (name == "gen" || Math.Abs(table[row, column]) < 360);
    }
}
