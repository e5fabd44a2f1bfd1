using System.CommandLine;
using FlexSim.Simulation.Journal;

namespace FlexSim.Cli;

/// <summary>What the commands that work from a run's log share.</summary>
internal static class LogOptions
{
    public static Argument<string> Folder { get; } = new("DIR") { Description = "The run's folder." };

    public static Option<string?> Journal { get; } = new("--journal")
    {
        Description =
            "For a run in PostgreSQL: its URL, to add the password or a new address. PGPASSWORD gives the password too.",
        HelpName = "URL",
    };

    public static Option<int?> From { get; } =
        new Option<int?>("--from") { Description = "The first period, from 0.", HelpName = "PERIOD" }.Within(0, int.MaxValue);

    public static Option<int?> To { get; } =
        new Option<int?>("--to") { Description = "The last period, included.", HelpName = "PERIOD" }.Within(0, int.MaxValue);

    public static EventLog Open(ParseResult parsed) => EventLog.Open(parsed.GetRequiredValue(Folder), parsed.GetValue(Journal));

    /// <summary>Refuses an empty path, as an unset shell variable gives.</summary>
    public static Option<string?> Out(string description)
    {
        var option = new Option<string?>("--out") { Description = description, HelpName = "DIR" };
        option.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: "" }])
            {
                result.AddError("--out is empty. Name a folder.");
            }
        });
        return option;
    }
}
