namespace FlexSim.Models.Input;

/// <summary>Input that cannot be used, with all the errors found in it. The command line exits with 2.</summary>
/// <param name="errors">The errors, in the order found.</param>
public sealed class InputException(IReadOnlyList<InputError> errors) : Exception(string.Join(Environment.NewLine, errors))
{
    /// <summary>Reports a single error.</summary>
    public InputException(string file, int line, string cause, string remedy)
        : this([new InputError(file, line, cause, remedy)])
    {
    }

    /// <summary>The errors, in the order found.</summary>
    public IReadOnlyList<InputError> Errors { get; } = errors;
}
