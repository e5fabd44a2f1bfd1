using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Simulation.Journal;
using LinqToDB.Data;

namespace FlexSim.Simulation.Tests.Journal;

/// <summary>The reference is psql, given the same URL, variables and home folder.</summary>
public sealed class PostgresSecurityTests(PostgresSecurityTests.Site site) : IClassFixture<PostgresSecurityTests.Site>
{
    [SkippableTheory]
    [InlineData(true, "", "")]
    [InlineData(true, "sslmode=require", "")]
    [InlineData(true, "sslmode=require&sslrootcert=~/ours.pem", "")]
    [InlineData(false, "sslmode=require&sslrootcert=~/other.pem", "")]
    [InlineData(false, "sslmode=prefer&sslrootcert=~/other.pem", "")]
    [InlineData(false, "sslmode=allow&sslrootcert=~/other.pem", "")]
    [InlineData(false, "sslmode=require&sslrootcert=~/empty.pem", "")]
    [InlineData(false, "sslmode=require", "PGSSLROOTCERT=~/other.pem")]
    [InlineData(true, "sslmode=require&sslrootcert=~/ours.pem", "PGSSLROOTCERT=~/other.pem")]
    [InlineData(false, "sslmode=require", "HOME=~/other")]
    [InlineData(true, "sslmode=verify-full", "HOME=~/ours")]
    [InlineData(true, "sslmode=verify-full&sslrootcert=~/both.pem", "")]
    [InlineData(false, "sslmode=verify-ca", "")]
    [InlineData(false, "sslmode=verify-full&sslrootcert=~/missing.pem", "")]
    [InlineData(false, "sslmode=verify-full&sslrootcert=system", "")]
    [InlineData(true, "sslmode=verify-ca&sslrootcert=~/ours.pem&host=localhost", "")]
    [InlineData(false, "sslmode=verify-full&sslrootcert=~/ours.pem&host=localhost", "")]
    [InlineData(false, "sslrootcert=~/ours.pem&host=localhost", "PGSSLMODE=verify-full")]
    [InlineData(true, "sslmode=require", "PGSSLMODE=verify-full")]
    [InlineData(false, "", "PGSSLMODE=verify")]
    [InlineData(false, "sslmode=require", "HOME=~/revoked")]
    [InlineData(false, "sslmode=require&sslrootcert=~/ours.pem", "PGSSLCRL=~/revoked/.postgresql/root.crl")]
    [InlineData(false, "", "PGSSLMINPROTOCOLVERSION=TLSv1.3")]
    [InlineData(true, "channel_binding=require", "")]
    [InlineData(true, "user=plain&sslmode=disable", "")]
    [InlineData(false, "user=plain", "PGSSLMODE=require")]
    [InlineData(false, "user=plain", "PGREQUIRESSL=1")]
    [InlineData(false, "user=plain&sslmode=disable", "PGCHANNELBINDING=require")]
    [InlineData(true, "user=clear", "")]
    [InlineData(false, "user=clear&channel_binding=require", "")]
    [InlineData(false, "", "PGGSSENCMODE=require")]
    public void A_connection_is_made_only_where_libpq_makes_it(bool made, string options, string variable)
    {
        var (url, environment) = site.Expand(options, variable);

        Assert.Equal((made, made), (PostgresServer.PsqlConnects(url, environment), Connects(url, environment)));
    }

    /// <summary>Here libpq 15 knows no such option, or passes over a root file that is not there.</summary>
    [SkippableTheory]
    [InlineData(true, "require_auth=scram-sha-256", "")]
    [InlineData(true, "require_auth=!password,!md5", "")]
    [InlineData(false, "user=clear&require_auth=!password", "")]
    [InlineData(false, "user=clear", "PGREQUIREAUTH=scram-sha-256")]
    [InlineData(false, "require_auth=scram", "")]
    [InlineData(false, "sslmode=require&sslrootcert=~/missing.pem", "")]
    [InlineData(false, "sslmode=require&sslrootcert=system", "")]
    public void Demands_hold_that_an_older_libpq_does_not_know(bool made, string options, string variable)
    {
        var (url, environment) = site.Expand(options, variable);

        Assert.Equal(made, Connects(url, environment));
    }

    [SkippableFact]
    public void The_actors_connections_check_the_server_too_and_the_refusal_says_why()
    {
        var (url, environment) = site.Expand("sslmode=require&sslrootcert=~/other.pem", "");
        var store = new PostgresStore(new PostgresUrl(url, environment.GetValueOrDefault));
        using var pool = store.OpenPool(() => "run/claim");
        using var connection = new DataConnection(pool.Options);

        var fault = Assert.Throws<EnvironmentException>(() => store.Guard(connection.OpenDbConnection));

        Assert.Matches("not signed by a trusted authority.*sslrootcert", fault.Message);
    }

    [Fact]
    public void A_remembered_url_finds_its_files_from_another_folder() => Assert.Equal(
        $"postgres://h/db?sslcert={Path.GetFullPath("my cert.pem")}",
        Uri.UnescapeDataString(new PostgresUrl("postgres://h/db?sslcert=my%20cert.pem", _ => null).WithoutPassword));

    private static bool Connects(string url, Dictionary<string, string> environment)
    {
        try
        {
            var store = new PostgresStore(new PostgresUrl(url, environment.GetValueOrDefault));
            store.Guard(store.OpenForReading).Dispose();
            return true;
        }
        catch (Exception fault) when (fault is InputException or EnvironmentException)
        {
            return false;
        }
    }

    /// <summary>
    /// A server with TLS 1.2 and a certificate for 127.0.0.1. It takes "plain" only without TLS, and the others only with it;
    /// of "clear" it asks the password in clear text.
    /// </summary>
    public sealed class Site : IDisposable
    {
        private readonly PostgresServer server = new();
        private readonly TempFolder files = new();
        private bool ready;

        public (string Url, Dictionary<string, string> Environment) Expand(string options, string variable)
        {
            ready = ready || SetUp();
            Dictionary<string, string> environment = new() { ["HOME"] = files.Path };
            if (variable.Replace("~", files.Path).Split('=') is [var name, var value])
            {
                environment[name] = value;
            }

            return ($"{server.Url}?{options.Replace("~", files.Path)}", environment);
        }

        public void Dispose()
        {
            server.Dispose();
            files.Dispose();
        }

        private static X509Certificate2 Authority(string name)
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
            request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
            request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, false));
            return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2));
        }

        private bool SetUp()
        {
            using X509Certificate2 ours = Authority("ours"), other = Authority("other");
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var request = new CertificateRequest("CN=db", key, HashAlgorithmName.SHA256);
            var names = new SubjectAlternativeNameBuilder();
            names.AddIpAddress(IPAddress.Loopback);
            request.CertificateExtensions.Add(names.Build());
            using var own = request.Create(ours, DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1), [7]);
            var revoked = new CertificateRevocationListBuilder();
            revoked.AddEntry(own);
            var list = revoked.Build(ours, 1, DateTimeOffset.UtcNow.AddDays(1), HashAlgorithmName.SHA256);
            files.Write("revoked/.postgresql/root.crl", PemEncoding.WriteString("X509 CRL", list));
            foreach (var (name, authority) in ((string, X509Certificate2)[])[("ours", ours), ("other", other), ("revoked", ours)])
            {
                files.Write($"{name}.pem", authority.ExportCertificatePem());
                files.Write($"{name}/.postgresql/root.crt", authority.ExportCertificatePem());
            }

            files.Write("both.pem", $"{other.ExportCertificatePem()}\n{ours.ExportCertificatePem()}");
            files.Write("empty.pem", "");
            server.Sql(
                $"CREATE USER plain PASSWORD '{PostgresServer.Password}'",
                $"CREATE USER clear PASSWORD '{PostgresServer.Password}'");
            server.Put("server.crt", own.ExportCertificatePem());
            server.Put("server.key", key.ExportPkcs8PrivateKeyPem());
            server.Put("postgresql.auto.conf", "ssl = on\nssl_max_protocol_version = 'TLSv1.2'\n");
            server.Put("pg_hba.conf", """
                hostnossl all plain         127.0.0.1/32 scram-sha-256
                hostssl   all clear         127.0.0.1/32 password
                hostssl   all flexsim       127.0.0.1/32 scram-sha-256
                """);
            server.Stop();
            server.Start();
            return true;
        }
    }
}
