namespace FlexSim.Models.Input;

/// <summary>Something wrong with what a user wrote: where, why, and what to do.</summary>
/// <param name="File">The file, or the command-line option, at fault.</param>
/// <param name="Line">The line, counted from 1; 0 when no single line is at fault.</param>
/// <param name="Cause">A sentence that says what is wrong.</param>
/// <param name="Remedy">A sentence that says how to put it right.</param>
public sealed record InputError(string File, int Line, string Cause, string Remedy)
{
    /// <inheritdoc/>
    public override string ToString() => $"{(Line > 0 ? $"{File}:{Line}" : File)}: {Cause} {Remedy}".TrimEnd();
}
