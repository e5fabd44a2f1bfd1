using FlexSim.Models;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>
/// The log of a live run, on a connection of its own that waits for a database which went away, as the run does.
/// </summary>
internal sealed class LiveOrders : IOrderLog, IDisposable
{
    private readonly Patience patience;
    private EventLog log;
    private LoggedOrders orders;

    /// <summary>After an outage, a period that was closed may be missing until the run has solved it again.</summary>
    private bool mayLag;

    public LiveOrders(string folder, string? url, TimeSpan wait)
    {
        var location = JournalLocation.Find(folder, url);
        location.Store.Wait = wait;
        (location.Store as PostgresStore)?.QuerySeconds = location.Store.AnswerSeconds;
        (log, patience) = (EventLog.Open(location), new Patience(wait));
        orders = new LoggedOrders(log);
    }

    public string RunId => orders.RunId;

    public string Scenario => orders.Scenario;

    public Timeline Time => orders.Time;

    public IReadOnlyList<string> Dsos => orders.Dsos;

    public IReadOnlyList<string> Outsiders => orders.Outsiders;

    public bool HasDeadline => orders.HasDeadline;

    public bool Finished => log.Finished;

    public async Task<IReadOnlyList<DsoOrders>> ReadAsync(int period, CancellationToken cancellation)
    {
        for (; ; await Task.Delay(100, cancellation))
        {
            try
            {
                var read = !mayLag || orders.Holds(period) ? await orders.ReadAsync(period, cancellation) : null;
                patience.Reset();
                if (read is not null)
                {
                    return read;
                }
            }
            catch (EnvironmentException fault) when (StoreFault.In(fault) is not null)
            {
                log.Dispose();
                log = await patience.OutlastAsync(fault, () => EventLog.Open(log.Location, seal: null), cancellation);
                (orders, mayLag) = (new LoggedOrders(log), true);
            }
        }
    }

    public void Dispose() => log.Dispose();
}
