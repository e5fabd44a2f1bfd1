using FlexSim.Models;

namespace FlexSim.Actors.Runtime;

/// <summary>Makes a solver's unforeseen exception a failed solve, so that it costs one period and not the run.</summary>
internal static class Guarded
{
    /// <param name="solve">The solve.</param>
    /// <param name="failed">
    /// Makes the result from a cause. The cause leaves out the exception's text, which may be private.
    /// </param>
    /// <param name="warn">Gets the whole text, on the operator's own machine.</param>
    public static T Solve<T>(Func<T> solve, Func<string, T> failed, Action<string>? warn)
    {
        try
        {
            return solve();
        }
        catch (Exception thrown)
            when (!MemoryShortage.Caused(thrown) && Unwrap(thrown) is not (OperationCanceledException or EnvironmentException))
        {
            var fault = Unwrap(thrown);
            var debug = Environment.GetEnvironmentVariable("FLEXSIM_DEBUG") == "1";
            warn?.Invoke($"A solver failed unexpectedly: {(debug ? fault : fault.Message)}");
            return failed($"The solver failed unexpectedly ({fault.GetType().Name}).");
        }
    }

    public static Exception Unwrap(Exception thrown) =>
        thrown is AggregateException many && !MemoryShortage.Caused(many) ? many.Flatten().InnerExceptions[0] : thrown;
}
