using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Hosting;

/// <summary>A standby that takes over may lack events that the seal of a stopped run has counted.</summary>
internal static class LostCommits
{
    /// <summary>Drops such a seal, if what the database holds is a sound run that has only come less far.</summary>
    public static void Accept(JournalLocation location, Action<string>? notice)
    {
        if (location.Store is not PostgresStore || LogSeal.Read(location.Folder) is not { Finished: false } seal)
        {
            return;
        }

        using var log = EventLog.Open(location, seal: null);
        if (seal.Heads.Any(head => log.Rows.At(head.Stream, head.Sequence) is null))
        {
            var held = log.Run.FirstPeriod + Rounds.Read(log).Count();
            LogSeal.Remove(location.Folder);
            notice?.Invoke($"The database has lost events since the run was stopped. They are solved again from period {held}.");
        }
    }
}
