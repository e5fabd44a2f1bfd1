using FlexSim.Models.Input;

namespace FlexSim.Simulation.Hosting.Clustering;

/// <summary>Spreads a run's DSOs over workers.</summary>
/// <param name="Node">Where the run listens.</param>
/// <param name="Workers">How many workers it waits for before it opens a period.</param>
internal sealed record ClusterOptions(Node Node, int Workers)
{
    /// <summary>How long a run that has lost all its workers waits for another.</summary>
    public TimeSpan WorkerWait { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>Whether the run has had workers before, so that <see cref="WorkerWait"/> holds for the first one too.</summary>
    public bool Regathers { get; init; }

    public void Check(bool onPostgres)
    {
        Node.RequireProtection("--listen", Node.Listen.Address);
        if (!onPostgres)
        {
            const string Remedy = "Start the run with --journal postgres://USER@HOST/DATABASE.";
            throw new InputException("--listen", 0, "Workers share the run's event log, so it must be in PostgreSQL.", Remedy);
        }

        Node.Check();
    }
}

/// <param name="Address">HOST:PORT.</param>
/// <param name="Dsos">How many DSOs last answered from it.</param>
/// <param name="Offers">How many answers it has given in all.</param>
internal sealed record WorkerLoad(string Address, int Dsos, int Offers);
