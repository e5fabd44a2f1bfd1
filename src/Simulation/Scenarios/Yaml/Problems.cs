using FlexSim.Models.Input;

namespace FlexSim.Simulation.Scenarios.Yaml;

/// <summary>Gathers errors and warnings, so that a user sees them all at once and each only once.</summary>
internal sealed class Problems
{
    private const int MostShown = 100;

    private readonly List<InputError> errors = [];
    private readonly List<InputError> warnings = [];

    public int ErrorCount => errors.Count;

    public IReadOnlyList<InputError> Warnings => [.. warnings.Distinct()];

    public void Add(Node at, string cause, string remedy) => errors.Add(at.Unmatched ?? at.Error(cause, remedy));

    public void Warn(Node at, string cause, string remedy) => warnings.Add(at.Error(cause, remedy));

    public void Warn(IEnumerable<InputError> found) => warnings.AddRange(found);

    /// <summary>Runs a reader that throws, and keeps its errors.</summary>
    public T? Collect<T>(Func<T> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (InputException fault)
        {
            errors.AddRange(fault.Errors);
            return null;
        }
    }

    public void ThrowIfAny()
    {
        List<InputError> all =
            [.. errors.Distinct().GroupBy(error => error.File).SelectMany(file => file.OrderBy(error => error.Line))];
        if (all.Count > MostShown)
        {
            all = [.. all[..MostShown],
                new(all[MostShown].File, 0, $"{all.Count - MostShown} more errors follow.", "Mend these first.")];
        }

        if (all.Count > 0)
        {
            throw new InputException(all);
        }
    }
}
