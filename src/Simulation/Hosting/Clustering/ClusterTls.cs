using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Hosting.Clustering;

/// <summary>A node's certificate, and the certificates and authorities whose nodes it talks to.</summary>
internal sealed class ClusterTls
{
    public const string PasswordVariable = "FLEXSIM_TLS_PASSWORD";

    private readonly X509Certificate2Collection trusted = [];

    /// <param name="certificate">A PEM or PKCS #12 file.</param>
    /// <param name="key">The PEM file of its key, unless that is in the same file.</param>
    /// <param name="trust">PEM or DER files of peers' own certificates, or of authorities that sign them.</param>
    public ClusterTls(string certificate, string? key, IEnumerable<string> trust)
    {
        Own = Read(
            "--tls-cert",
            certificate,
            $"Give a PEM certificate with --tls-key, or a .pfx file; a password goes in {PasswordVariable}.",
            () => LoadOwn(certificate, key));
        foreach (var file in trust)
        {
            trusted.AddRange(Read("--tls-trust", file, "Give a PEM file of certificates.", () => LoadTrusted(file)));
        }

        if (!Own.HasPrivateKey || !InDate(Own))
        {
            var cause = Own.HasPrivateKey
                ? $"It is valid from {Own.NotBefore:u} to {Own.NotAfter:u} only."
                : "It has no private key.";
            throw new InputException(certificate, 0, cause, "Give a valid certificate with its key.");
        }
    }

    public X509Certificate2 Own { get; }

    /// <summary>Host names are not compared: a certificate that is trusted may be used from any address.</summary>
    public bool Trusts(X509Certificate2 peer, X509Chain? presented)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.CustomTrustStore.AddRange(trusted);
        chain.ChainPolicy.ExtraStore.AddRange(presented?.ChainPolicy.ExtraStore ?? []);
        return InDate(peer)
            && (trusted.Any(known => known.RawDataMemory.Span.SequenceEqual(peer.RawDataMemory.Span)) || chain.Build(peer));
    }

    private static bool InDate(X509Certificate2 certificate) =>
        certificate.NotBefore <= DateTime.Now && DateTime.Now <= certificate.NotAfter;

    private static bool IsPem(string file) => File.ReadAllText(file).Contains("-----BEGIN ", StringComparison.Ordinal);

    private static X509Certificate2 LoadOwn(string file, string? key)
    {
        var password = Environment.GetEnvironmentVariable(PasswordVariable);
        if (!IsPem(file))
        {
            return X509CertificateLoader.LoadPkcs12FromFile(file, password);
        }

        using var pem = File.ReadAllText(key ?? file).Contains("ENCRYPTED PRIVATE KEY", StringComparison.Ordinal)
            ? X509Certificate2.CreateFromEncryptedPemFile(file, password, key)
            : X509Certificate2.CreateFromPemFile(file, key);

        // Windows cannot use a key for TLS that was read from PEM.
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
    }

    private static X509Certificate2Collection LoadTrusted(string file)
    {
        if (!IsPem(file))
        {
            return [X509CertificateLoader.LoadCertificateFromFile(file)];
        }

        X509Certificate2Collection found = [];
        found.ImportFromPemFile(file);
        return found.Count > 0 ? found : throw new CryptographicException("It holds no certificate.");
    }

    private static T Read<T>(string option, string file, string remedy, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault is CryptographicException or IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(option, 0, $"{file} cannot be read: {fault.Message}", remedy);
        }
    }
}
