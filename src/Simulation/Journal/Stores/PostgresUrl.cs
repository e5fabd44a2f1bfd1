using System.Globalization;
using System.Text.RegularExpressions;
using FlexSim.Models.Input;
using Npgsql;

namespace FlexSim.Simulation.Journal;

/// <summary>
/// <c>postgres://user:password@host:port/database?key=value</c>. No error here repeats any of its text, since a mistyped URL can
/// have its password in any part.
/// </summary>
internal sealed partial class PostgresUrl
{
    private const string Keys = "host|port|user|password|dbname|sslmode|sslrootcert|sslcert|sslkey|sslpassword|connect_timeout"
        + "|ssl_min_protocol_version|channel_binding|require_auth";

    private readonly Dictionary<string, string> demands = [];

    private readonly NpgsqlConnectionStringBuilder settings = new()
    {
        ApplicationName = "flexsim",
        GssEncryptionMode = GssEncryptionMode.Disable,
        Timeout = 10,
    };

    /// <param name="url">The URL.</param>
    /// <param name="environment">Reads libpq's variables; by default, those of this process.</param>
    public PostgresUrl(string url, Func<string, string?>? environment = null)
    {
        var parts = Shape().Match(url.Trim());
        if (!parts.Success)
        {
            throw Bad("This is no PostgreSQL URL.");
        }

        string Part(string name) => parts.Groups[name].Value;
        var options =
            Part("query").Split('&', StringSplitOptions.RemoveEmptyEntries).Select(option => option.Split('=', 2)).ToList();
        foreach (var key in Keys.Split('|').Where(key => Part(key) != ""))
        {
            Set(key, Part(key));
        }

        options.ForEach(option => Set(option[0], option.ElementAtOrDefault(1) ?? ""));
        if (string.IsNullOrEmpty(settings.Host))
        {
            throw Bad("The URL names no host.");
        }

        Security = new PostgresSecurity(demands, environment ?? Environment.GetEnvironmentVariable, settings);
        var kept = string.Join('&', options.Where(option => !option[0].EndsWith("password", StringComparison.Ordinal))
            .Select(Anchored));
        WithoutPassword = $"postgres://{Around("", Part("user"), "@")}{Part("host")}{Around(":", Part("port"), "")}"
            + Around("/", Part("dbname"), "") + Around("?", kept, "");

        static string Around(string before, string text, string after) => text == "" ? "" : before + text + after;
    }

    /// <summary>The URL as it may be stored and shown.</summary>
    public string WithoutPassword { get; }

    public PostgresSecurity Security { get; }

    /// <summary>A copy of its settings. Without a password in them, Npgsql takes PGPASSWORD or the password file.</summary>
    public NpgsqlConnectionStringBuilder Settings() => new(settings.ConnectionString);

    public override string ToString() => WithoutPassword;

    /// <summary>A remembered URL must find its files from any working directory.</summary>
    private static string Anchored(string[] option) =>
        option is ["sslrootcert" or "sslcert" or "sslkey", not ("" or "system") and var escaped]
        && Uri.UnescapeDataString(escaped) is var path && !Path.IsPathRooted(path)
            ? $"{option[0]}={Uri.EscapeDataString(Path.Combine(Environment.CurrentDirectory, path)).Replace("%2F", "/")}"
            : string.Join('=', option);

    private void Set(string key, string escaped)
    {
        var value = Uri.UnescapeDataString(escaped);
        switch (key)
        {
            case "host": settings.Host = value.Trim('[', ']'); break;
            case "port": settings.Port = Number(value, 65535, "port"); break;
            case "user": settings.Username = value; break;
            case "password": settings.Password = value; break;
            case "dbname": settings.Database = value; break;
            case "sslcert": settings.SslCertificate = value; break;
            case "sslkey": settings.SslKey = value; break;
            case "sslpassword": settings.SslPassword = value; break;
            case "connect_timeout": settings.Timeout = Number(value, 1024, "connect_timeout"); break;
            case var _ when PostgresSecurity.Options.ContainsKey(key): demands[key] = value; break;
            default: throw Bad($"The URL has an option other than {Keys.Replace("|", ", ")}.");
        }
    }

    private static int Number(string text, int most, string name) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= most
            ? number
            : throw Bad($"The URL's {name} is no number from 1 to {most}.");

    private static InputException Bad(string cause) =>
        new("--journal", 0, cause, "Write postgres://USER:PASSWORD@HOST:PORT/DATABASE, or leave the option out for SQLite.");

    // People paste passwords unescaped, so one runs to the last @ that comes before the options.
    [GeneratedRegex($$"""
        ^postgres(ql)?://
        ((?<user>[^:/?]*)(:(?<password>((?!\?({{Keys}})=).)*))?@)?
        (?<host>\[[^\]@]*\]|[^:/?@]*)(:(?<port>[^/?@]*))?(/(?<dbname>[^?@]*))?(\?(?<query>.*))?$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture | RegexOptions.IgnoreCase)]
    private static partial Regex Shape();
}
