using System.Data.Common;
using Npgsql;
using static FlexSim.Simulation.Journal.JournalStore;

namespace FlexSim.Simulation.Journal;

/// <summary>Creates what a PostgreSQL database lacks. A user who may create nothing can still use what is there.</summary>
internal static class PostgresSchema
{
    public const string RunOfEvent = "split_part(persistence_id, '/', 1)";

    /// <summary>Keeps two first runs from creating the same thing at once.</summary>
    private const string Alone = $"SELECT pg_advisory_xact_lock(hashtextextended('{EventTable}', 0))";

    public static void Complete(DbConnection connection)
    {
        if (connection.Scalar($"SELECT to_regclass('{EventTable}') IS NULL OR to_regclass('{SnapshotTable}') IS NULL") is true)
        {
            connection.Execute($"""
                {Alone};
                {CreateTables("BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY", "BYTEA")}
                CREATE INDEX IF NOT EXISTS {EventTable}_by_run ON {EventTable} ({RunOfEvent}, ordering);
                """);
        }

        if (connection.Scalar($"""
            SELECT relnamespace::regnamespace::text FROM pg_class WHERE oid = to_regclass('{EventTable}')
              AND NOT EXISTS (SELECT FROM pg_trigger WHERE tgrelid = pg_class.oid AND tgname = '{GapTrigger}')
            """) is string quotedSchema)
        {
            RefuseGaps(connection, quotedSchema);
        }
    }

    /// <summary>The trigger runs at a statement's end, so a restored dump may bring its rows in any order.</summary>
    private static void RefuseGaps(DbConnection connection, string schema)
    {
        try
        {
            connection.Execute($"""
                {Alone};
                CREATE OR REPLACE FUNCTION {schema}.{GapTrigger}() RETURNS trigger LANGUAGE plpgsql AS $flexsim$ BEGIN
                  IF {LacksPredecessor($"{schema}.{EventTable}")} THEN
                    RAISE foreign_key_violation USING MESSAGE = '{GapRefusal}';
                  END IF;
                  RETURN NULL;
                END $flexsim$ SET enable_seqscan = off;
                CREATE OR REPLACE TRIGGER {GapTrigger} AFTER INSERT ON {EventTable}
                  FOR EACH ROW EXECUTE FUNCTION {schema}.{GapTrigger}();
                """);
        }
        catch (PostgresException refusal) when (refusal.SqlState is PostgresErrorCodes.InsufficientPrivilege
            or PostgresErrorCodes.LockNotAvailable)
        {
            // The claim alone keeps FlexSim from leaving a gap. The tables' owner adds the trigger with a later run.
        }
    }
}
