using FlexSim.Models.Input;

namespace FlexSim.Models.Grids.Readers;

/// <summary>Collects a file's errors and warnings, so that a user sees them together.</summary>
internal sealed class Findings(string path)
{
    private const int MaxShown = 20;

    private readonly List<InputError> errors = [], warnings = [];
    private readonly HashSet<(int, string)> seen = [];
    private int errorCount, warningCount;

    public IReadOnlyList<InputError> Warnings => Shown(warnings, warningCount, "warnings");

    public void Error(int line, FormattableString cause, string remedy) => Add(errors, ref errorCount, line, cause, remedy);

    public void Warn(int line, FormattableString cause, string remedy) => Add(warnings, ref warningCount, line, cause, remedy);

    public void ThrowIfAnyError()
    {
        if (errorCount > 0)
        {
            throw new InputException(Shown(errors, errorCount, "errors"));
        }
    }

    private void Add(List<InputError> list, ref int count, int line, FormattableString cause, string remedy)
    {
        // A transformer is read once for each position of its tap, and a fault in it is still one fault.
        var text = FormattableString.Invariant(cause);
        if (seen.Add((line, text)) && ++count <= MaxShown)
        {
            list.Add(new InputError(path, line, text, remedy));
        }
    }

    private List<InputError> Shown(List<InputError> list, int count, string kind) =>
        count <= MaxShown ? [.. list] : [.. list, new InputError(path, 0, $"{count - MaxShown} more {kind} are not shown.", "")];
}
