using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using FlexSim.Models.Input;
using MQTTnet;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>Whom we trust to vouch for a broker, and the certificate that we show it.</summary>
/// <param name="Authorities">Replaces the system's certificate authorities.</param>
/// <param name="Identity">The client certificate with its key.</param>
/// <param name="Insecure">Accepts any broker.</param>
internal sealed record BrokerTls(X509Certificate2Collection? Authorities, X509Certificate2Collection? Identity, bool Insecure)
{
    private const long MaxFileBytes = 4 << 20;

    public static BrokerTls SystemTrust { get; } = new(null, null, false);

    public static BrokerTls Load(string? caFile, string? certificateFile, string? keyFile, string? keyPassword, bool insecure)
    {
        if (keyFile is not null && certificateFile is null)
        {
            throw new InputException("--mqtt-key", 0, "A key is given without its certificate.", "Add --mqtt-cert FILE.");
        }

        return new BrokerTls(
            caFile is null ? null : ReadAuthorities(caFile),
            certificateFile is null ? null : ReadIdentity(certificateFile, keyFile, keyPassword),
            insecure);
    }

    /// <summary>Sets up one connection. A refused handshake does not say what was wrong, so the check reports it.</summary>
    public void Configure(MqttClientTlsOptionsBuilder tls, string host, Action<string> refuse)
    {
        // A lab's own authority publishes no revocation list; asking for one would refuse every such broker.
        tls.UseTls().WithTargetHost(host).WithRevocationMode(X509RevocationMode.NoCheck);
        tls.WithCertificateValidationHandler(shown =>
        {
            if (Insecure || shown.SslPolicyErrors == SslPolicyErrors.None)
            {
                return true;
            }

            refuse(Explain(shown, host));
            return false;
        });
        if (Authorities is not null)
        {
            tls.WithTrustChain(Authorities);
        }

        if (Identity is not null)
        {
            tls.WithClientCertificates(Identity);
        }
    }

    private static string Explain(MqttClientCertificateValidationEventArgs shown, string host)
    {
        var faults = shown.Chain?.ChainStatus.Select(fault => fault.Status).ToList() ?? [];
        return faults.Contains(X509ChainStatusFlags.NotTimeValid)
            ? "Its TLS certificate has expired or is not valid yet. Renew it, or check this machine's clock."
            : shown.SslPolicyErrors == SslPolicyErrors.RemoteCertificateNameMismatch
                ? $"Its TLS certificate is not made out to {host}. Use the host name that the certificate holds."
                : $"Its TLS certificate is not trusted ({string.Join(", ", faults)}). "
                    + "Give the certificate of the authority that signed it with --mqtt-ca FILE.";
    }

    private static X509Certificate2Collection ReadAuthorities(string path)
    {
        try
        {
            X509Certificate2Collection found = [];
            found.ImportFromPem(ReadPem(path));
            return found.Count > 0 ? found : [X509CertificateLoader.LoadCertificateFromFile(path)];
        }
        catch (CryptographicException)
        {
            throw new InputException(path, 0, "The file holds no certificate.", "Give --mqtt-ca a PEM or DER certificate.");
        }
    }

    private static X509Certificate2Collection ReadIdentity(string path, string? keyPath, string? password)
    {
        try
        {
            string certificate = ReadPem(path), key = keyPath is null ? certificate : ReadPem(keyPath);
            if (!PemEncoding.TryFind(certificate, out _))
            {
                return X509CertificateLoader.LoadPkcs12CollectionFromFile(path, password);
            }

            using var pair = key.Contains("ENCRYPTED PRIVATE KEY", StringComparison.Ordinal)
                ? X509Certificate2.CreateFromEncryptedPem(certificate, key, password)
                : X509Certificate2.CreateFromPem(certificate, key);

            // Windows cannot use a key straight from PEM in a handshake.
            return X509CertificateLoader.LoadPkcs12Collection(pair.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception fault) when (fault is CryptographicException or ArgumentException)
        {
            throw new InputException(
                path,
                0,
                "This is not a client certificate with a private key that fits it and can be read.",
                "Give a PEM certificate and its key (--mqtt-key FILE), or a PKCS#12 file; "
                    + $"put the key's password in {BrokerSettings.KeyPasswordVariable}.");
        }
    }

    /// <summary>PEM is ASCII, perhaps behind a byte-order mark; a binary file just yields text with no PEM block.</summary>
    private static string ReadPem(string path) => new FileInfo(path) switch
    {
        { Exists: false } => throw new InputException(path, 0, "There is no such file.", "Check the path."),
        { Length: > MaxFileBytes } =>
            throw new InputException(path, 0, "The file is too large for a certificate.", "Check the path."),
        _ => File.ReadAllText(path),
    };
}
