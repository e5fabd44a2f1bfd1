using FlexSim.Models.Input;

namespace FlexSim.Models.Grids.Readers.Matlab;

/// <summary>
/// Runs the statements of a case file: assignments, <c>if</c> and <c>for</c>. An assignment that cannot be evaluated spoils only
/// its own variable, so names and unknown tables do no harm. Any other such statement is an error.
/// </summary>
internal sealed class Script
{
    private const string StatementEnds = ";,\n";
    private const int MaxNesting = 32;

    private readonly Scanner scanner;
    private readonly Workspace workspace;
    private readonly Expressions expressions;
    private bool hasHeader, returned;

    public Script(string path, string text)
    {
        scanner = new Scanner(path, text);
        workspace = new Workspace(scanner);
        expressions = new Expressions(scanner, workspace);
        try
        {
            // Without a function line, an end at the top has nothing to close.
            if (Block(active: true, depth: 0) is not ("" or "function") and var word && !(hasHeader && word == "end"))
            {
                throw scanner.Error($"'{word}' has no if or for before it.", "Remove it.");
            }
        }
        catch (ArithmeticException fault)
        {
            throw scanner.Error(fault.Message, Expressions.Remedy);
        }
    }

    /// <summary>What the names of the case's tables start with: <c>mpc.</c>, or nothing in format version 1.</summary>
    public string Prefix { get; private set; } = "mpc.";

    public IReadOnlyDictionary<string, Variable> Variables => workspace.Variables;

    /// <summary>Runs or skips statements, and returns the word that ended them; empty at the end of the file.</summary>
    private string Block(bool active, int depth)
    {
        while (depth <= MaxNesting)
        {
            while (StatementEnds.Contains(scanner.Next()))
            {
                scanner.Advance();
            }

            var (start, running) = (scanner.Place, active && !returned);
            switch (scanner.TakeName())
            {
                case "" when scanner.Current == Scanner.End: return "";
                case "end" or "endif" or "endfor" or "endfunction": return "end";
                case ("else" or "elseif") and var word: return word;
                case "function" when hasHeader || Variables.Count > 0: return "function";
                case "function": Header(); break;
                case "if": If(running, depth + 1); break;
                case "for": For(running, depth + 1); break;
                case ("while" or "switch" or "try" or "parfor") and var word: throw Unsupported(word);
                case var _ when !running: scanner.SkipTo(StatementEnds); break;
                case "return": returned = true; break;
                case "define_constants": Define(Functions.ColumnNames.Values.SelectMany(names => names)); break;
                case "" when scanner.Current == '[': AssignSeveral(); break;
                case "": throw scanner.Unexpected("a statement of a MATPOWER case");
                case var name: Assign(name); break;
            }

            workspace.Charge(20 + (depth > 0 ? scanner.Place.Offset - start.Offset : 0));
        }

        throw scanner.Error($"Blocks are nested more than {MaxNesting} deep.", Expressions.Remedy);
    }

    private void Header()
    {
        var outputs = scanner.Next() == '[' ? Names() : [scanner.TakeName()];
        Prefix = !scanner.Take('=') ? Prefix : outputs.Count == 1 ? outputs[0] + "." : "";
        hasHeader = true;
        scanner.SkipTo(StatementEnds);
    }

    private void If(bool active, int depth)
    {
        var (line, word) = (scanner.Line, "if");
        while (word is "if" or "elseif" or "else")
        {
            var chosen = active && (word == "else" || (expressions.Read().Values is [_, ..] tests && !tests.Contains(0)));
            scanner.SkipTo(active || word == "else" ? $"{scanner.Next()}" : StatementEnds);
            word = Block(chosen, depth);
            active &= !chosen;
        }

        RequireEnd(word, line);
    }

    private void For(bool active, int depth)
    {
        var (line, name, values) = (scanner.Line, "", Matrix.Empty);
        if (active)
        {
            var bracketed = scanner.Take('(');
            name = scanner.TakeName();
            scanner.Expect('=');
            values = expressions.Read();
            _ = bracketed && scanner.Take(')');
        }

        scanner.SkipTo(active ? $"{scanner.Next()}" : StatementEnds);
        var body = scanner.Place;
        RequireEnd(Block(active: false, depth), line);
        for (var column = 1; column <= values.Columns && !returned; column++)
        {
            workspace.Variables[name] = new Variable(line, workspace.Charge(values.Select([null, Matrix.Of(column)])));
            scanner.Place = body;
            Block(active: true, depth);
        }
    }

    private void RequireEnd(string word, int line)
    {
        if (word != "end")
        {
            throw scanner.Error("The block that opens here has no end.", "Add one, and check that the file is complete.", line);
        }
    }

    private void Assign(string name)
    {
        var start = scanner.Place;
        scanner.SkipTo("=" + StatementEnds);
        var assigns = scanner.Current == '=' && scanner.Peek(1) != '=';
        var onlyShows = name is "disp" or "display" or "fprintf" or "printf" or "warning" or "clc" or "close" or "format"
            or "more"
            || (name is "clear" && Variables.Count == 0);
        if (onlyShows && (!assigns || scanner.Peek(-1) is '<' or '>' or '~') || (!assigns && Variables.ContainsKey(name)))
        {
            scanner.SkipTo(StatementEnds);
            return;
        }

        scanner.Place = start;
        var known = Variables.GetValueOrDefault(name);
        var line = scanner.Next() == '=' ? scanner.Line : known?.Line ?? scanner.Line;
        if (!assigns || (name + "." == Prefix && !StartsEmptyStruct()))
        {
            throw Unsupported(assigns ? $"{name} = ..." : name);
        }

        try
        {
            expressions.PadRows = name == Prefix + "gencost";
            workspace.Variables[name] = new Variable(line, workspace.Charge(AssignedValue(known)));
        }
        catch (Exception thrown) when (thrown is InputException or ArithmeticException && !workspace.IsExhausted)
        {
            var fault = thrown as InputException ?? scanner.Error(thrown.Message, Expressions.Remedy);
            workspace.Charge(20_000);
            scanner.Place = start;
            var text = scanner.Take('=') && scanner.Next() is '\'' or '"' ? scanner.TakeText() : null;
            workspace.Variables[name] = new Variable(line, null, fault) { Text = text };
            scanner.Place = start;
            scanner.SkipTo(StatementEnds);
        }
    }

    private bool StartsEmptyStruct()
    {
        var start = scanner.Place;
        var empty = scanner.Take('=') && !Variables.Keys.Any(key => key.StartsWith(Prefix, StringComparison.Ordinal))
            && (scanner.TakeName() == "struct"
                ? !scanner.Take('(') || scanner.Take(')')
                : scanner.Take('[') && scanner.Take(']'));
        scanner.Place = start;
        return empty;
    }

    private Matrix AssignedValue(Variable? known)
    {
        var target = scanner.Next() == '(' ? known?.Numbers ?? Matrix.Empty : null;
        var subscripts = target is null ? [] : expressions.Subscripts(target);
        scanner.Expect('=');
        var value = expressions.Read();
        return scanner.Next() != Scanner.End && !StatementEnds.Contains(scanner.Current)
            ? throw scanner.Unexpected("the end of the statement")
            : target is null ? value
            : ReferenceEquals(value, Matrix.Empty) ? target.Without(subscripts)
            : target.With(subscripts, value);
    }

    /// <summary>[PQ, PV, …] = idx_bus names columns, and [rows, columns] = size(m) measures a table.</summary>
    private void AssignSeveral()
    {
        var names = Names();
        scanner.Expect('=');
        var start = scanner.Place;
        var function = scanner.TakeName();
        scanner.Place = start;
        var values = Functions.ColumnNames.TryGetValue(function, out var columns) ? [.. columns.Select(column => column.Value)]
            : function == "size" ? Array.ConvertAll(expressions.Read().Values, size => (int)size)
            : [];
        Define(names.Count <= values.Length ? names.Zip(values) : throw Unsupported(function));
        scanner.SkipTo(StatementEnds);
    }

    private List<string> Names()
    {
        List<string> names = [];
        for (scanner.Expect('['); !scanner.Take(']'); scanner.Take(','))
        {
            names.Add(scanner.Take('~') ? "~"
                : scanner.TakeName() is { Length: > 0 } name ? name : throw scanner.Unexpected("a name"));
        }

        return names;
    }

    private void Define(IEnumerable<(string Name, int Value)> constants)
    {
        foreach (var (name, value) in constants)
        {
            workspace.Variables[name] = new Variable(scanner.Line, workspace.Charge(Matrix.Of(value)));
        }
    }

    private InputException Unsupported(string what) => Variables.Count == 0 && !hasHeader
        ? scanner.Error(
            $"'{what}' is not how a MATPOWER case starts.", "Give a MATPOWER .m or pandapower .json file; start comments with %.")
        : scanner.Error($"FlexSim cannot evaluate '{what}', which may change the data.", Expressions.Remedy);
}
