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
    private readonly TimeSpan patience;
    private EventLog log;
    private LoggedOrders orders;

    public LiveOrders(string folder, string? url, TimeSpan patience)
    {
        (log, this.patience) = (EventLog.Open(folder, url), patience);
        orders = new LoggedOrders(log);
    }

    public string RunId => orders.RunId;

    public string Scenario => orders.Scenario;

    public Timeline Time => orders.Time;

    public IReadOnlyList<string> Dsos => orders.Dsos;

    public bool Finished => log.Finished;

    public async Task<IReadOnlyList<DsoOrders>> ReadAsync(int period, CancellationToken cancellation)
    {
        try
        {
            return await orders.ReadAsync(period, cancellation);
        }
        catch (EnvironmentException) when (log.Location.Store is PostgresStore store)
        {
            await store.WaitUntilReachableAsync(patience, cancellation);
            log.Dispose();
            log = EventLog.Open(log.Location);
            orders = new LoggedOrders(log);
            return await orders.ReadAsync(period, cancellation);
        }
    }

    public void Dispose() => log.Dispose();
}
