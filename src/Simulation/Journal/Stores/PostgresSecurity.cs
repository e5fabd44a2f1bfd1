using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using FlexSim.Models.Input;
using Npgsql;

namespace FlexSim.Simulation.Journal;

/// <summary>
/// What a connection demands of the server, by the rules of PostgreSQL's own client, libpq. Npgsql reads few of libpq's
/// variables, and checks no certificate below verify-ca. A demand that cannot be met here is refused, never passed over.
/// </summary>
internal sealed class PostgresSecurity
{
    /// <summary>The URL's options, each with the variable that stands in for it.</summary>
    public static readonly IReadOnlyDictionary<string, string> Options = new Dictionary<string, string>
    {
        ["sslmode"] = "PGSSLMODE",
        ["sslrootcert"] = "PGSSLROOTCERT",
        ["ssl_min_protocol_version"] = "PGSSLMINPROTOCOLVERSION",
        ["channel_binding"] = "PGCHANNELBINDING",
        ["require_auth"] = "PGREQUIREAUTH",
    };

    /// <summary>Variables whose demands Npgsql cannot meet, and the values of each that demand nothing.</summary>
    private static readonly (string Name, string[] Harmless)[] Unmet =
    [
        ("PGGSSENCMODE", ["disable", "prefer"]), ("PGSSLCERTMODE", ["allow"]), ("PGSSLMAXPROTOCOLVERSION", ["TLSv1.3"]),
        ("PGSERVICE", []), ("PGREQUIREPEER", []), ("PGSSLCRL", []), ("PGSSLCRLDIR", []),
    ];

    private static readonly Dictionary<string, string> Methods = new()
    {
        ["password"] = "Password",
        ["md5"] = "MD5",
        ["gss"] = "GSS",
        ["sspi"] = "SSPI",
        ["scram-sha-256"] = "ScramSHA256",
        ["none"] = "None",
    };

    private readonly IReadOnlyDictionary<string, string> options;
    private readonly Func<string, string?> environment;
    private readonly X509Certificate2Collection? roots;
    private readonly bool checksName;
    private readonly bool newestOnly;

    /// <param name="options">The URL's options.</param>
    /// <param name="environment">Reads a variable.</param>
    /// <param name="settings">Gets the demands that Npgsql meets itself.</param>
    public PostgresSecurity(
        IReadOnlyDictionary<string, string> options, Func<string, string?> environment, NpgsqlConnectionStringBuilder settings)
    {
        (this.options, this.environment) = (options, environment);
        if (Array.Find(Unmet, demand => Variable(demand.Name) is { } value && !demand.Harmless.Contains(value)).Name is { } unmet)
        {
            throw new InputException(
                unmet, 0, "FlexSim cannot do what this variable asks of a connection to PostgreSQL.", "Unset it for FlexSim.");
        }

        var root = Value("sslrootcert");
        var mode = Choice("sslmode", "disable", "allow", "prefer", "require", "verify-ca", "verify-full")
            ?? (root == "system" ? "verify-full" : Variable("PGREQUIRESSL") is ['1', ..] ? "require" : "prefer");
        if (root == "system" && mode != "verify-full")
        {
            throw Bad("sslmode", "Anyone can get a certificate that sslrootcert=system trusts.", "Use sslmode=verify-full.");
        }

        // A Unix socket has no TLS.
        mode = settings.Host is ['/' or '@', ..] && !settings.Host.Contains(',') ? "disable" : mode;
        settings.SslMode = Enum.Parse<SslMode>(mode.StartsWith('v') ? "require" : mode, ignoreCase: true);
        checksName = mode == "verify-full";
        roots = mode == "disable" || root == "system" ? null : ReadRoots(root, needed: mode.StartsWith('v'));
        newestOnly = Choice("ssl_min_protocol_version", "TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3") == "TLSv1.3";
        DemandOfLogin(settings);
    }

    /// <summary>Sets up one TLS handshake.</summary>
    public void Apply(SslClientAuthenticationOptions handshake)
    {
#pragma warning disable CA5398 // libpq's floor is TLS 1.2, whatever the system would allow.
        handshake.EnabledSslProtocols = !newestOnly && OperatingSystem.IsMacOS() ? SslProtocols.Tls12
            : SslProtocols.Tls13 | (newestOnly ? SslProtocols.None : SslProtocols.Tls12);
#pragma warning restore CA5398
        if (roots is not null)
        {
            handshake.CertificateChainPolicy = new X509ChainPolicy
            {
                TrustMode = X509ChainTrustMode.CustomRootTrust,
                RevocationMode = X509RevocationMode.NoCheck,
                DisableCertificateDownloads = true,
            };
            handshake.CertificateChainPolicy.CustomTrustStore.AddRange(roots);
        }

        if (roots is not null || checksName)
        {
            handshake.RemoteCertificateValidationCallback = (_, _, _, errors) => errors switch
            {
                SslPolicyErrors.None => true,
                SslPolicyErrors.RemoteCertificateNameMismatch =>
                    checksName ? throw new AuthenticationException("its certificate is for another host") : true,
                _ => throw new AuthenticationException("its certificate is out of date, or not signed by a trusted authority"),
            };
        }
    }

    /// <summary>In every mode, libpq checks the server against the root file if there is one.</summary>
    private X509Certificate2Collection? ReadRoots(string? named, bool needed)
    {
        const string Remedy = "Name the authority's PEM file in sslrootcert or PGSSLROOTCERT, or 'system' for a public one.";
        var folder = OperatingSystem.IsWindows()
            ? Path.Combine(Variable("APPDATA") ?? "", "postgresql")
            : Path.Combine(Variable("HOME") ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".postgresql");
        var (path, revoked) = (named ?? Path.Combine(folder, "root.crt"), Path.Combine(folder, "root.crl"));
        if (named is null && !File.Exists(path))
        {
            return needed ? throw Bad("sslmode", $"The server is to be verified, but there is no {path}.", Remedy) : null;
        }

        if (File.Exists(revoked))
        {
            throw new InputException(
                revoked, 0, "FlexSim cannot check PostgreSQL's certificate against a revocation list.",
                "Move the list away, or run FlexSim with another HOME.");
        }

        try
        {
            X509Certificate2Collection found = [];
            found.ImportFromPemFile(path);
            return found.Count > 0 ? found : [X509CertificateLoader.LoadCertificateFromFile(path)];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or CryptographicException
            or ArgumentException)
        {
            var file = named is null ? path : "The file of root certificates";
            throw Bad("sslrootcert", $"{file} is missing, cannot be read or holds no certificate.", Remedy);
        }
    }

    private void DemandOfLogin(NpgsqlConnectionStringBuilder settings)
    {
        var binding = Choice("channel_binding", "disable", "prefer", "require") ?? "prefer";
        settings.ChannelBinding = Enum.Parse<ChannelBinding>(binding, ignoreCase: true);
        var listed = Value("require_auth")?.Split(',') ?? [];
        var negated = listed.All(method => method.StartsWith('!'));
        var names = listed.Select(method => negated ? method[1..] : method).ToList();

        // Only SCRAM binds a login to its channel, so a server must not get round that by asking for another method.
        var allowed = Methods.Keys.Where(method => names.Contains(method) != negated)
            .Where(method => binding != "require" || method == "scram-sha-256").ToList();
        if (!names.All(Methods.ContainsKey) || allowed.Count == 0)
        {
            throw Bad("require_auth", "require_auth names an unknown method, or leaves none.",
                $"List some of {string.Join(", ", Methods.Keys)}, or put ! before each.");
        }

        settings.RequireAuth = string.Join(',', allowed.Select(method => Methods[method]));
    }

    private string? Variable(string name) => environment(name) is { Length: > 0 } value ? value : null;

    private string? Value(string option) =>
        options.GetValueOrDefault(option) is { Length: > 0 } value ? value : Variable(Options[option]);

    private string? Choice(string option, params string[] known) => Value(option) is not { } value ? null
        : Array.Find(known, name => name.Replace("-", "").Equals(value.Replace("-", ""), StringComparison.OrdinalIgnoreCase))
            ?? throw Bad(option, $"This is no {option}.", $"Use one of {string.Join(", ", known)}.");

    private InputException Bad(string option, string cause, string remedy) =>
        new(options.ContainsKey(option) || Variable(Options[option]) is null ? "--journal" : Options[option], 0, cause, remedy);
}
