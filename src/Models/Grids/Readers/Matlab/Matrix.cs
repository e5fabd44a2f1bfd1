namespace FlexSim.Models.Grids.Readers.Matlab;

/// <summary>A MATLAB matrix, stored row by row. A number is a matrix of one.</summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="Columns">The number of columns.</param>
/// <param name="Values">The entries; never changed once the matrix is stored in a variable.</param>
internal sealed record Matrix(int Rows, int Columns, double[] Values)
{
    /// <summary>The entries of the largest matrix: two million rows of a branch table.</summary>
    public const int MaxEntries = 32_000_000;

    public static Matrix Empty { get; } = new(0, 0, []);

    /// <summary>The line on which each row was written, as far as known.</summary>
    public IReadOnlyList<int> RowLines { get; init; } = [];

    /// <summary>Whether it comes from a comparison, and so selects by mask when used as an index.</summary>
    public bool IsMask { get; init; }

    public bool IsScalar => Values.Length == 1;

    public double this[int row, int column] => Values[row * Columns + column];

    public static Matrix Of(double value) => new(1, 1, [value]);

    public static Matrix Create(double rows, double columns, Func<int, int, double> entry)
    {
        if (!(rows >= 0 && columns >= 0 && Math.Max(rows, 1) * Math.Max(columns, 1) <= MaxEntries))
        {
            throw new ArithmeticException($"A matrix must have from 0 to {MaxEntries} entries.");
        }

        var matrix = new Matrix((int)rows, (int)columns, new double[(int)rows * (int)columns]);
        for (var k = 0; k < matrix.Values.Length; k++)
        {
            matrix.Values[k] = entry(k / matrix.Columns, k % matrix.Columns);
        }

        return matrix;
    }

    /// <summary>Combines entry by entry; a single row or column stands for all.</summary>
    public static Matrix Combine(Matrix a, Matrix b, Func<double, double, double> operation) =>
        (a.Rows == b.Rows || a.Rows == 1 || b.Rows == 1) && (a.Columns == b.Columns || a.Columns == 1 || b.Columns == 1)
            ? Create(a.Rows == 1 ? b.Rows : a.Rows, a.Columns == 1 ? b.Columns : a.Columns,
                (r, c) => operation(a[r % a.Rows, c % a.Columns], b[r % b.Rows, c % b.Columns])) with
            { RowLines = a.Rows >= b.Rows ? a.RowLines : b.RowLines }
            : throw Mismatch(a, b);

    public static Matrix Product(Matrix a, Matrix b) =>
        a.IsScalar || b.IsScalar ? Combine(a, b, (x, y) => x * y)
        : a.Columns != b.Rows ? throw Mismatch(a, b)
        : (double)a.Values.Length * b.Columns > MaxEntries ? throw new ArithmeticException("The matrix product is too large.")
        : Create(a.Rows, b.Columns, (r, c) => Enumerable.Range(0, a.Columns).Sum(k => a[r, k] * b[k, c]));

    public Matrix Map(Func<double, double> function) =>
        this with { Values = Array.ConvertAll(Values, x => function(x)), IsMask = false };

    public Matrix Transposed() => Create(Columns, Rows, (r, c) => this[c, r]) with { IsMask = IsMask };

    public int LineOf(int row) => row < RowLines.Count ? RowLines[row] : 0;

    /// <summary>The entries column by column, the order in which MATLAB counts them.</summary>
    public double[] ByColumns() => Rows == 1 || Columns == 1 ? Values : Transposed().Values;

    /// <summary>m(rows, columns) or m(entries). A null subscript is a colon.</summary>
    public Matrix Select(IReadOnlyList<Matrix?> subscripts)
    {
        if (subscripts is [var only])
        {
            var (entries, all) = (Positions(only, Values.Length), ByColumns());
            var asRow = only is not null && (IsScalar || (Rows > 1 && Columns > 1) ? only.Rows == 1 : Rows == 1);
            var column = Create(entries.Length, 1, (r, _) => all[entries[r]]) with { IsMask = IsMask };
            return asRow ? column.Transposed() : column;
        }

        int[] rows = Positions(subscripts[0], Rows), columns = Positions(subscripts[1], Columns);
        return Create(rows.Length, columns.Length, (r, c) => this[rows[r], columns[c]]) with
        { RowLines = Array.ConvertAll(rows, LineOf), IsMask = IsMask };
    }

    /// <summary>m(rows, columns) = value, or m(entries) = value. The matrix grows as needed.</summary>
    public Matrix With(IReadOnlyList<Matrix?> subscripts, Matrix value)
    {
        if (subscripts is [var only])
        {
            var all = Rows <= 1 ? new Matrix(1, Values.Length, Values) : new Matrix(Values.Length, 1, ByColumns());
            var changed = all.With(Rows <= 1 ? [Of(1), only] : [only, Of(1)], value);
            return Rows <= 1 || Columns == 1 ? changed
                : changed.Rows == Values.Length
                    ? Create(Rows, Columns, (r, c) => changed.Values[c * Rows + r]) with { RowLines = RowLines }
                : throw new ArithmeticException("The index lies outside the matrix.");
        }

        var rows = Positions(subscripts[0], Values.Length == 0 ? value.Rows : Rows, mayGrow: true);
        var columns = Positions(subscripts[1], Values.Length == 0 ? value.Columns : Columns, mayGrow: true);
        var bothVectors = Math.Min(rows.Length, columns.Length) <= 1 && Math.Min(value.Rows, value.Columns) <= 1;
        var count = (long)rows.Length * columns.Length;
        if (count > MaxEntries
            || !(value.IsScalar || (count == value.Values.Length && (bothVectors || rows.Length == value.Rows))))
        {
            throw new ArithmeticException(
                $"{value.Rows}×{value.Columns} values do not fit {rows.Length}×{columns.Length} places.");
        }

        var (height, width) =
            (Math.Max(Rows, rows.DefaultIfEmpty(-1).Max() + 1), Math.Max(Columns, columns.DefaultIfEmpty(-1).Max() + 1));
        var result = (height, width) == (Rows, Columns)
            ? this with { Values = [.. Values], IsMask = false }
            : Create(height, width, (r, c) => r < Rows && c < Columns ? this[r, c] : 0) with { RowLines = RowLines };
        for (var k = 0; k < count; k++)
        {
            result.Values[rows[k / columns.Length] * width + columns[k % columns.Length]] = value.Values[value.IsScalar ? 0 : k];
        }

        return result;
    }

    /// <summary>m(rows, :) = [] or m(:, columns) = [].</summary>
    public Matrix Without(IReadOnlyList<Matrix?> subscripts) => subscripts switch
    {
        [var rows, null] => Select([Others(rows, Rows), null]),
        [null, var columns] => Select([null, Others(columns, Columns)]),
        [var entries] => Select([Others(entries, Values.Length)]),
        _ => throw new ArithmeticException("Only whole rows or columns can be deleted."),
    };

    private static Matrix Others(Matrix? subscript, int size)
    {
        var gone = Positions(subscript, size).ToHashSet();
        return Create(1, size, (_, k) => gone.Contains(k) ? 0 : 1) with { IsMask = true };
    }

    private static int[] Positions(Matrix? subscript, int size, bool mayGrow = false)
    {
        var numbers = subscript is null ? Enumerable.Range(1, size).Select(k => (double)k)
            : subscript.IsMask ? subscript.ByColumns().Index().Where(entry => entry.Item != 0).Select(entry => entry.Index + 1.0)
            : subscript.ByColumns();
        return [.. numbers.Select(k => double.IsInteger(k) && k >= 1 && k <= (mayGrow ? MaxEntries : size)
            ? (int)k - 1
            : throw new ArithmeticException(FormattableString.Invariant($"Index {k} is not a whole number from 1 to {size}.")))];
    }

    private static ArithmeticException Mismatch(Matrix a, Matrix b) =>
        new($"Sizes {a.Rows}×{a.Columns} and {b.Rows}×{b.Columns} do not agree.");
}
