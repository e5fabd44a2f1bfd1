using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.ReadModel;

/// <summary>Checks the periods that a user asks for against a run's.</summary>
internal static class PeriodSelection
{
    /// <summary>The range from first to last, with an open end at the run's own; null when both are open.</summary>
    public static PeriodRange? Of(EventLog log, int? first, int? last)
    {
        if (first is null && last is null)
        {
            return null;
        }

        if (first > last)
        {
            throw new InputException(
                log.Location.Folder, 0, $"The range from period {first} to period {last} is empty.", "Give the lower one first.");
        }

        var (least, most) = (log.Run.FirstPeriod, log.Run.Periods - 1);
        return (first < least || first > most ? first : last < least || last > most ? last : null) is { } outside
            ? throw new InputException(
                log.Location.Folder, 0, $"This run has no period {outside}.", $"Give periods from {least} to {most}.")
            : new PeriodRange(first ?? least, last ?? most);
    }

    public static InputException NotRecorded(EventLog log, PeriodRange range) => new(
        log.Location.Folder, 0, $"The run has not reached period {range.First}.",
        "Give earlier periods, or finish the run with 'flexsim resume'.");
}
