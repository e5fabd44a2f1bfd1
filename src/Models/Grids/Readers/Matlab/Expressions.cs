namespace FlexSim.Models.Grids.Readers.Matlab;

/// <summary>Evaluates numeric MATLAB expressions as it reads them.</summary>
internal sealed class Expressions(Scanner scanner, Workspace workspace)
{
    public const string Remedy = "Write the numbers out, or run the file in MATLAB or Octave and store the result with savecase.";

    private const int MaxNesting = 64, RangeLevel = 5, PrefixLevel = 8;

    /// <summary>
    /// MATLAB's binary operators, with higher levels binding tighter, and longer symbols before their prefixes.
    /// </summary>
    private static readonly (string Symbol, int Level)[] Operators =
    [
        ("||", 0), ("&&", 1), ("|", 2), ("&", 3), ("==", 4), ("~=", 4), ("!=", 4), ("<=", 4), (">=", 4), ("<", 4), (">", 4),
        (":", RangeLevel), ("+", 6), ("-", 6), ("*", 7), ("/", 7), (".*", 7), ("./", 7), ("^", 9), (".^", 9),
    ];

    private int nesting;

    /// <summary>What <c>end</c> stands for in the subscript being read.</summary>
    private int? end;

    /// <summary>Whether short rows are filled with NaN instead of refused.</summary>
    public bool PadRows { get; set; }

    public Matrix Read(bool inBrackets = false) => Binary(0, inBrackets);

    /// <summary>Reads the one or two subscripts in parentheses after a matrix. A colon gives null.</summary>
    public List<Matrix?> Subscripts(Matrix of)
    {
        scanner.Expect('(');
        var (start, outer) = (scanner.Place, end);
        scanner.SkipTo(",)");
        int[] sizes = scanner.Current == ',' ? [of.Rows, of.Columns] : [of.Values.Length];
        scanner.Place = start;
        List<Matrix?> subscripts = [];
        foreach (var size in sizes)
        {
            end = size;
            subscripts.Add(scanner.Take(':') ? null : Read());
            scanner.Expect(subscripts.Count < sizes.Length ? ',' : ')');
        }

        end = outer;
        return subscripts;
    }

    private static Matrix Apply(string symbol, Matrix a, Matrix b) => symbol switch
    {
        "+" => Matrix.Combine(a, b, (x, y) => x + y),
        "-" => Matrix.Combine(a, b, (x, y) => x - y),
        "*" => Matrix.Product(a, b),
        ".*" => Matrix.Combine(a, b, (x, y) => x * y),
        "/" when !b.IsScalar => throw new ArithmeticException("FlexSim does not divide by a matrix; ./ divides entry by entry."),
        "/" or "./" => Matrix.Combine(a, b, (x, y) => x / y),
        "^" when !a.IsScalar || !b.IsScalar =>
            throw new ArithmeticException("FlexSim has no matrix powers; .^ works entry by entry."),
        "^" or ".^" => Matrix.Combine(a, b, Math.Pow),
        _ => Matrix.Combine(a, b, (x, y) => Holds(symbol, x, y) ? 1 : 0) with { IsMask = true },
    };

    private static bool Holds(string symbol, double x, double y) => symbol switch
    {
        "==" => x == y,
        "~=" or "!=" => x != y,
        "<" => x < y,
        "<=" => x <= y,
        ">" => x > y,
        ">=" => x >= y,
        "&" or "&&" => x != 0 && y != 0,
        _ => x != 0 || y != 0,
    };

    private Matrix Binary(int level, bool inBrackets)
    {
        try
        {
            var left = ++nesting <= MaxNesting
                ? Prefixed(level, inBrackets)
                : throw scanner.Error($"The expression is nested more than {MaxNesting} deep.", Remedy);
            while (Operator(inBrackets) is ({ } symbol, var binds) && binds >= level)
            {
                scanner.Advance(symbol.Length);
                var right = Binary(binds + 1, inBrackets);
                left = workspace.Charge(symbol == ":" ? Range(left, right, inBrackets) : Apply(symbol, left, right));
            }

            return left;
        }
        finally
        {
            nesting--;
        }
    }

    /// <summary>The operator that comes next. In brackets, [1 -2] is two values, while [1 - 2] and [1-2] are one.</summary>
    private (string? Symbol, int Level) Operator(bool inBrackets)
    {
        var next = scanner.Next();
        var startsValue = inBrackets && next is '+' or '-' && scanner.AfterSpace && !char.IsWhiteSpace(scanner.Peek(1));
        return startsValue || char.IsAsciiDigit(next) ? default : Array.Find(Operators, known => scanner.At(known.Symbol));
    }

    private Matrix Range(Matrix first, Matrix second, bool inBrackets)
    {
        var (step, last) = scanner.Take(':') ? (second, Binary(RangeLevel + 1, inBrackets)) : (Matrix.Of(1), second);
        return (first.Values, step.Values, last.Values) is ([var from], [var by], [var to])
            ? Matrix.Create(1, by == 0 ? 0 : Math.Max(0, Math.Floor((to - from) / by + 1e-10) + 1), (_, k) => from + k * by)
            : throw new ArithmeticException("A range needs single numbers.");
    }

    private Matrix Prefixed(int level, bool inBrackets)
    {
        if (scanner.Next() is '-' or '\u2212' or '+' or '~' or '!' && scanner.Current is var sign)
        {
            scanner.Advance();
            var operand = workspace.Charge(Binary(Math.Max(level, PrefixLevel), inBrackets));
            return sign is '~' or '!'
                ? operand.Map(x => x == 0 ? 1 : 0) with { IsMask = true }
                : operand.Map(x => sign == '+' ? x : -x);
        }

        var value = Primary(inBrackets);
        while (scanner.AtTranspose || scanner.At(".'"))
        {
            scanner.Advance(scanner.Current == '.' ? 2 : 1);
            value = workspace.Charge(value.Transposed());
        }

        return value;
    }

    private Matrix Primary(bool inBrackets)
    {
        if (scanner.TryTakeNumber(out var number))
        {
            return Matrix.Of(number);
        }

        if (scanner.Take('['))
        {
            return workspace.Charge(new MatrixLiteral(scanner, this).Read());
        }

        if (scanner.Take('('))
        {
            var inner = Read();
            scanner.Expect(')');
            return inner;
        }

        var name = scanner.TakeName() is { Length: > 0 } taken ? taken : throw scanner.Unexpected("a number");
        var called = (inBrackets ? scanner.Current : scanner.Next()) == '(';
        if (workspace.Variables.TryGetValue(name, out var variable))
        {
            return workspace.Charge(called ? variable.Numbers.Select(Subscripts(variable.Numbers)) : variable.Numbers);
        }

        return name == "end" && end is { } last ? Matrix.Of(last) : workspace.Charge(Call(name, called));
    }

    private Matrix Call(string name, bool hasArguments)
    {
        var unknown = scanner.Line;
        List<Matrix> arguments = [];
        if (hasArguments && scanner.Take('(') && !scanner.Take(')'))
        {
            do
            {
                // No known function takes a text or a whole struct.
                var start = scanner.Place;
                var word = scanner.TakeName();
                var opaque = word == "mpc" || (word == "" && scanner.Current is '\'' or '"');
                scanner.Place = start;
                arguments.Add(opaque ? throw Unknown() : Read());
            }
            while (scanner.Take(','));
            scanner.Expect(')');
        }

        return Functions.Call(name, arguments) ?? throw Unknown();

        Exception Unknown() =>
            scanner.Error($"FlexSim cannot evaluate '{name}{(hasArguments ? "(...)" : "")}'.", Remedy, unknown);
    }
}
