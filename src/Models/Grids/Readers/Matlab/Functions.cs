namespace FlexSim.Models.Grids.Readers.Matlab;

/// <summary>The MATLAB functions and MATPOWER constants that case files use.</summary>
internal static class Functions
{
    private static readonly Dictionary<string, Func<double, double>> EntryByEntry = new()
    {
        ["abs"] = Math.Abs,
        ["sqrt"] = Math.Sqrt,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["log10"] = Math.Log10,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["sind"] = x => double.SinPi(x / 180),
        ["cosd"] = x => double.CosPi(x / 180),
        ["tand"] = x => double.TanPi(x / 180),
        ["asind"] = x => 180 * double.AsinPi(x),
        ["acosd"] = x => 180 * double.AcosPi(x),
        ["atand"] = x => 180 * double.AtanPi(x),
        ["deg2rad"] = double.DegreesToRadians,
        ["rad2deg"] = double.RadiansToDegrees,
        ["floor"] = Math.Floor,
        ["ceil"] = Math.Ceiling,
        ["fix"] = Math.Truncate,
        ["round"] = x => Math.Round(x, MidpointRounding.AwayFromZero),
        ["sign"] = x => x == 0 || double.IsNaN(x) ? x : Math.CopySign(1, x),
        ["double"] = x => x,
    };

    /// <summary>What each <c>idx_</c> function returns, in order. That is not always the order of the columns.</summary>
    public static IReadOnlyDictionary<string, (string Name, int Value)[]> ColumnNames { get; } =
        new Dictionary<string, (string, int)[]>
        {
            ["idx_bus"] =
            [
                .. From(1, "PQ PV REF NONE"),
                .. From(1, "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN LAM_P LAM_Q MU_VMAX MU_VMIN"),
            ],
            ["idx_brch"] =
            [
                .. From(1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
                .. From(14, "PF QF PT QT MU_SF MU_ST"), .. From(12, "ANGMIN ANGMAX"), .. From(20, "MU_ANGMIN MU_ANGMAX"),
            ],
            ["idx_gen"] =
            [
                .. From(1, "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"),
                    .. From(22, "MU_PMAX MU_PMIN MU_QMAX MU_QMIN"),
                .. From(11, "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"),
            ],
            ["idx_cost"] = [.. From(1, "PW_LINEAR POLYNOMIAL"), .. From(1, "MODEL STARTUP SHUTDOWN NCOST COST")],
        };

    /// <summary>The result of a call, or null if there is no such function for these arguments.</summary>
    public static Matrix? Call(string name, IReadOnlyList<Matrix> arguments) => (name, arguments) switch
    {
        ("pi", []) => Matrix.Of(Math.PI),
        ("eps", []) => Matrix.Of(Math.BitIncrement(1) - 1),
        ("Inf" or "inf", []) => Matrix.Of(double.PositiveInfinity),
        ("NaN" or "nan", []) => Matrix.Of(double.NaN),
        ("true" or "false", []) => Matrix.Of(name == "true" ? 1 : 0) with { IsMask = true },
        (_, [var x]) when EntryByEntry.TryGetValue(name, out var function) => x.Map(function),
        ("zeros" or "ones", [{ Values: [var rows, var columns] }]) => Call(name, [Matrix.Of(rows), Matrix.Of(columns)]),
        ("zeros" or "ones", [{ IsScalar: true } size]) => Call(name, [size, size]),
        ("zeros" or "ones", [{ Values: [var rows] }, { Values: [var columns] }]) =>
            Matrix.Create(rows, columns, (_, _) => name == "ones" ? 1 : 0),
        ("repmat", [var x, { Values: [var down] }, { Values: [var across] }]) =>
            Matrix.Create(x.Rows * down, x.Columns * across, (r, c) => x[r % x.Rows, c % x.Columns]),
        ("size", [var x]) => new Matrix(1, 2, [x.Rows, x.Columns]),
        ("size", [var x, { Values: [var axis and (1 or 2)] }]) => Matrix.Of(axis == 1 ? x.Rows : x.Columns),
        ("numel", [var x]) => Matrix.Of(x.Values.Length),
        ("length", [var x]) => Matrix.Of(x.Values.Length == 0 ? 0 : Math.Max(x.Rows, x.Columns)),
        ("isempty", [var x]) => Matrix.Of(x.Values.Length == 0 ? 1 : 0) with { IsMask = true },
        ("isinf", [var x]) => x.Map(value => double.IsInfinity(value) ? 1 : 0) with { IsMask = true },
        ("isnan", [var x]) => x.Map(value => double.IsNaN(value) ? 1 : 0) with { IsMask = true },
        ("find", [var x]) => Find(x),
        ("sum", [var x]) => Reduce(x, values => values.Sum()),
        ("min", [{ Values.Length: > 0 } x]) => Reduce(x, values => values.Aggregate(double.MinNumber)),
        ("max", [{ Values.Length: > 0 } x]) => Reduce(x, values => values.Aggregate(double.MaxNumber)),
        ("min", [var a, var b]) => Matrix.Combine(a, b, double.MinNumber),
        ("max", [var a, var b]) => Matrix.Combine(a, b, double.MaxNumber),
        ("atan2", [var a, var b]) => Matrix.Combine(a, b, Math.Atan2),
        ("hypot", [var a, var b]) => Matrix.Combine(a, b, double.Hypot),
        _ => null,
    };

    private static Matrix Find(Matrix x)
    {
        double[] found = [.. x.ByColumns().Index().Where(entry => entry.Item != 0).Select(entry => entry.Index + 1.0)];
        return x.Rows == 1 ? new Matrix(1, found.Length, found) : new Matrix(found.Length, 1, found);
    }

    /// <summary>Reduces a row to a number, and anything else column by column.</summary>
    private static Matrix Reduce(Matrix x, Func<IEnumerable<double>, double> reduce) => x.Rows <= 1
        ? Matrix.Of(reduce(x.Values))
        : Matrix.Create(1, x.Columns, (_, c) => reduce(Enumerable.Range(0, x.Rows).Select(r => x[r, c])));

    private static IEnumerable<(string, int)> From(int first, string names) =>
        names.Split(' ').Select((name, k) => (name, first + k));
}
