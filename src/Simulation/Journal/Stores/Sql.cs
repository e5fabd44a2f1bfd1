using System.Data.Common;

namespace FlexSim.Simulation.Journal;

/// <summary>Commands that read the same in SQLite and PostgreSQL. Values always travel as parameters.</summary>
internal static class Sql
{
    public static DbCommand Command(this DbConnection connection, string text, params (string Name, object? Value)[] parameters)
    {
        var command = connection.CreateCommand();
        command.CommandText = text;
        foreach (var (name, value) in parameters)
        {
            var parameter = command.CreateParameter();
            (parameter.ParameterName, parameter.Value) = (name, value ?? DBNull.Value);
            command.Parameters.Add(parameter);
        }

        return command;
    }

    /// <summary>Runs statements for their effect.</summary>
    public static void Execute(this DbConnection connection, string text, params (string Name, object? Value)[] parameters)
    {
        using var command = connection.Command(text, parameters);
        command.ExecuteNonQuery();
    }

    /// <summary>The first value that a query gives; null when it gives none.</summary>
    public static object? Scalar(this DbConnection connection, string text, params (string Name, object? Value)[] parameters)
    {
        using var command = connection.Command(text, parameters);
        return command.ExecuteScalar() is not DBNull and var value ? value : null;
    }

    /// <summary>Opens a connection and readies it, or closes it again if that fails.</summary>
    public static DbConnection Open(this DbConnection connection, Action<DbConnection> ready)
    {
        try
        {
            connection.Open();
            ready(connection);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }
}
