using System.Globalization;
using FlexSim.Models.Input;

namespace FlexSim.Models.Grids.Readers.Matlab;

/// <summary>A cursor in MATLAB text. Blanks, comments and <c>...</c> are space; a line's end is not.</summary>
internal sealed class Scanner(string path, string text)
{
    public const char End = '\0';

    /// <summary>The offset in the text and its line; set it to go back.</summary>
    public (int Offset, int Line) Place { get => (offset, Line); set => (offset, Line) = value; }

    public int Line { get; private set; } = 1;

    public char Current => Peek(0);

    /// <summary>Whether space comes right before the cursor. Within brackets it separates values.</summary>
    public bool AfterSpace => offset > 0 && char.IsWhiteSpace(text[offset - 1]);

    /// <summary>Whether a quote at the cursor transposes the value before it, rather than opening a text.</summary>
    public bool AtTranspose =>
        Current == '\'' && offset > 0 && (IsNamePart(text[offset - 1]) || text[offset - 1] is ')' or ']' or '}' or '.' or '\'');

    private int offset;

    public static bool IsNamePart(char c) => char.IsAsciiLetterOrDigit(c) || c == '_';

    public char Peek(int ahead) => offset + ahead < text.Length ? text[offset + ahead] : End;

    public void Advance(int count = 1)
    {
        for (; count > 0 && offset < text.Length; count--)
        {
            Line += text[offset++] == '\n' ? 1 : 0;
        }
    }

    /// <summary>Skips space and returns the character after it.</summary>
    public char Next()
    {
        while (true)
        {
            if (Current is '%' or '#')
            {
                SkipComment();
            }
            else if (Current == '.' && At("..."))
            {
                SkipLine();
                Advance();
            }
            else if (Current != '\n' && char.IsWhiteSpace(Current))
            {
                offset++;
            }
            else
            {
                return Current;
            }
        }
    }

    public bool At(string symbol) => text.AsSpan(offset).StartsWith(symbol);

    public bool Take(char symbol)
    {
        var found = Next() == symbol;
        Advance(found ? 1 : 0);
        return found;
    }

    public void Expect(char symbol)
    {
        if (!Take(symbol))
        {
            throw Unexpected($"'{symbol}'");
        }
    }

    /// <summary>Takes a name with its fields, such as <c>mpc.bus</c>; empty if there is none.</summary>
    public string TakeName()
    {
        var start = char.IsAsciiLetter(Next()) ? offset : -1;
        while (start >= 0 && (IsNamePart(Current) || (Current == '.' && char.IsAsciiLetter(Peek(1)))))
        {
            offset++;
        }

        return start < 0 ? "" : text[start..offset];
    }

    /// <summary>Takes an unsigned number, if one starts here.</summary>
    public bool TryTakeNumber(out double value)
    {
        var start = offset;
        value = 0;
        if (!char.IsAsciiDigit(Current) && !(Current == '.' && char.IsAsciiDigit(Peek(1))))
        {
            return false;
        }

        // In 2./x and 2... the dot is not the number's.
        while (IsNamePart(Current) || (Current == '.' && Peek(1) is not ('*' or '/' or '^') && !At("..."))
            || (Current is '+' or '-' && Peek(-1) is 'e' or 'E' or 'd' or 'D'))
        {
            offset++;
        }

        var digits = text.AsSpan(start, offset - start);
        digits = digits.ContainsAny('d', 'D') ? digits.ToString().Replace('d', 'e').Replace('D', 'e') : digits;
        return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            ? true
            : throw Error($"'{text[start..Math.Min(offset, start + 40)]}' is not a number.", "Write it like 12.5 or 1.25e1.");
    }

    /// <summary>Takes a quoted text, in which a doubled quote stands for one.</summary>
    public string TakeText()
    {
        var (quote, start) = (Current, ++offset);
        while (Current != quote || Peek(1) == quote)
        {
            offset += Current is '\n' or End ? throw Error("A text has no closing quote.", $"Add {quote}.")
                : Current == quote ? 2 : 1;
        }

        return text[start..offset++];
    }

    /// <summary>Moves, without evaluating, to the first of some characters that lies outside all brackets and texts.</summary>
    public void SkipTo(string stops)
    {
        var (depth, opened) = (0, Line);
        while (Next() != End && (depth > 0 || !stops.Contains(Current)))
        {
            if (Current == '"' || (Current == '\'' && !AtTranspose))
            {
                TakeText();
                continue;
            }

            opened = depth == 0 ? Line : opened;
            depth += Current is '(' or '[' or '{' ? 1 : Current is ')' or ']' or '}' ? -1 : 0;
            Advance(depth >= 0 ? 1 : throw Error($"'{Current}' closes nothing.", "Remove it, or add the opening bracket."));
        }

        if (depth > 0)
        {
            throw Error("A bracket opens here and never closes.", "Close it, and check that the file is complete.", opened);
        }
    }

    public void SkipLine() => offset = text.IndexOf('\n', offset) is >= 0 and var end ? end : text.Length;

    public InputException Error(string cause, string remedy, int? line = null) => new(path, line ?? Line, cause, remedy);

    public InputException Unexpected(string wanted)
    {
        var found = Current switch
        {
            End => "the end of the file",
            '\n' => "the end of the line",
            >= ' ' and <= '~' => $"'{Current}'",
            _ => $"the character U+{(int)Current:X4}",
        };
        return Error($"Expected {wanted}, but found {found}.", Current > '~'
            ? "Retype it in plain ASCII."
            : "Correct the statement.");
    }

    /// <summary>A block comment runs from a line that holds only <c>%{</c> to one that holds only <c>%}</c>, and nests.</summary>
    private void SkipComment()
    {
        var (depth, opened) = (0, Line);
        do
        {
            Advance(depth > 0 ? 1 : 0);
            var start = offset == 0 ? 0 : text.LastIndexOf('\n', offset - 1) + 1;
            SkipLine();
            depth += text.AsSpan(start, offset - start).Trim() switch { "%{" or "#{" => 1, "%}" or "#}" => -1, _ => 0 };
        }
        while (depth > 0 && Current != End);

        if (depth > 0)
        {
            throw Error("A block comment opens here and never closes.", "Add a line with %}.", opened);
        }
    }
}
