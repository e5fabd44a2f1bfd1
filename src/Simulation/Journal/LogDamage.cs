using FlexSim.Models.Input;

namespace FlexSim.Simulation.Journal;

/// <summary>The input error of a log that is cut short or altered.</summary>
internal static class LogDamage
{
    private const string Remedy = "Restore the run's folder from a copy, or run the scenario again.";

    public static InputException At(string log, string cause) => new(log, 0, $"The event log is damaged. {cause}", Remedy);

    /// <summary>Tells damage from other bad input, such as a folder that holds no run.</summary>
    public static bool Is(InputException fault) => fault.Errors is [{ Remedy: Remedy }];
}
