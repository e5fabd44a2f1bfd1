using System.Runtime.InteropServices;

namespace FlexSim.Models.Grids.Readers.Matlab;

/// <summary>Reads what stands between [ and ]: rows of numbers, expressions or whole matrices.</summary>
internal sealed class MatrixLiteral(Scanner scanner, Expressions expressions)
{
    private readonly List<double> values = [];
    private readonly List<int> widths = [], lines = [];

    /// <summary>The current row, as the matrices that stand side by side in it.</summary>
    private readonly List<Matrix> blocks = [];
    private long blockEntries;
    private bool commas, blanks, masksOnly = true;

    public Matrix Read()
    {
        int opened = scanner.Line, rowLine = opened;
        for (var separated = true; ;)
        {
            var next = scanner.Next();
            if (next is ']' or ';' or '\n')
            {
                EndRow(rowLine);
                scanner.Advance();
                separated = true;
                if (next == ']')
                {
                    return Finish();
                }
            }
            else if (next == ',')
            {
                // 1,5 among values that blanks separate is a decimal comma, which MATLAB would read as two values.
                commas |= char.IsAsciiDigit(scanner.Peek(-1)) && char.IsAsciiDigit(scanner.Peek(1));
                scanner.Advance(separated ? throw scanner.Unexpected("a number") : 1);
                separated = true;
            }
            else if (next is Scanner.End or '=')
            {
                throw scanner.Error(
                    "A matrix opens here and never closes.", "Add ], and check that the file is complete.", opened);
            }
            else
            {
                rowLine = blocks.Count == 0 ? scanner.Line : rowLine;
                blanks |= !separated;
                Add(separated || scanner.AfterSpace
                    ? expressions.Read(inBrackets: true)
                    : throw scanner.Unexpected("a blank or a comma"));
                separated = false;
            }
        }
    }

    private void Add(Matrix block)
    {
        blockEntries += block.Values.Length;
        masksOnly &= block.IsMask;
        if (blockEntries > Matrix.MaxEntries)
        {
            throw new ArithmeticException($"A matrix must have from 0 to {Matrix.MaxEntries} entries.");
        }

        if (block.Values.Length > 0)
        {
            blocks.Add(blocks.Count == 0 || block.Rows == blocks[0].Rows
                ? block
                : throw new ArithmeticException("Matrices of different heights stand side by side."));
        }
    }

    private void EndRow(int line)
    {
        if (commas && blanks && blocks.Count > 4)
        {
            throw scanner.Error(
                "The row separates values by blanks, yet has a comma between digits.",
                    "Write decimals with a point, and use one kind of separator.", line);
        }

        for (var row = 0; blocks.Count > 0 && row < blocks[0].Rows; row++)
        {
            var start = values.Count;
            foreach (var block in blocks)
            {
                values.AddRange(block.Values.AsSpan(row * block.Columns, block.Columns));
            }

            widths.Add(values.Count - start);
            lines.Add(blocks[0].LineOf(row) is > 0 and var known ? known : line);
        }

        blocks.Clear();
        commas = blanks = false;
    }

    private Matrix Finish()
    {
        if (widths.Count == 0)
        {
            return Matrix.Empty;
        }

        if (widths.TrueForAll(width => width == widths[0]))
        {
            return new Matrix(widths.Count, widths[0], [.. values]) { RowLines = lines, IsMask = masksOnly };
        }

        if (!expressions.PadRows)
        {
            var usual = widths.CountBy(width => width).MaxBy(count => count.Value).Key;
            var odd = widths.FindIndex(width => width != usual);
            throw scanner.Error(
                $"The row has {widths[odd]} values where others have {usual}.", "Give every row the same columns.", lines[odd]);
        }

        var padded = Matrix.Create(widths.Count, widths.Max(), (_, _) => double.NaN) with { RowLines = lines };
        for (int row = 0, start = 0; row < widths.Count; start += widths[row++])
        {
            CollectionsMarshal.AsSpan(values).Slice(start, widths[row]).CopyTo(padded.Values.AsSpan(row * padded.Columns));
        }

        return padded;
    }
}
