using FlexSim.Models.Input;

namespace FlexSim.Models.Grids.Readers;

/// <summary>Collects a case's errors and warnings, so that a user sees them together.</summary>
internal sealed class Findings
{
    private const int MaxShown = 20;

    private readonly string path;
    private readonly Notes errors, warnings;

    public Findings(string path)
        : this(path, new Notes(path, "errors"), new Notes(path, "warnings"))
    {
    }

    private Findings(string path, Notes errors, Notes warnings) =>
        (this.path, this.errors, this.warnings) = (path, errors, warnings);

    public IReadOnlyList<InputError> Warnings => warnings.Shown;

    /// <summary>Adds to the same lists, for another file of the case.</summary>
    public Findings In(string file) => new(file, errors, warnings);

    public void Error(int line, FormattableString cause, string remedy) =>
        errors.Add(new InputError(path, line, FormattableString.Invariant(cause), remedy));

    public void Warn(int line, FormattableString cause, string remedy) =>
        warnings.Add(new InputError(path, line, FormattableString.Invariant(cause), remedy));

    public void ThrowIfAnyError()
    {
        if (errors.Shown is [_, ..] shown)
        {
            throw new InputException(shown);
        }
    }

    /// <summary>A transformer is read once for each position of its tap, and a fault in it is still one fault.</summary>
    private sealed class Notes(string path, string kind)
    {
        private readonly HashSet<(string, int, string)> seen = [];
        private readonly List<InputError> first = [];

        public List<InputError> Shown => seen.Count <= MaxShown
            ? [.. first]
            : [.. first, new InputError(path, 0, $"{seen.Count - MaxShown} more {kind} are not shown.", "")];

        public void Add(InputError note)
        {
            if (seen.Add((note.File, note.Line, note.Cause)) && seen.Count <= MaxShown)
            {
                first.Add(note);
            }
        }
    }
}
