using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using FlexSim.Models;
using FlexSim.Models.Input;
using FlexSim.Simulation.Mqtt;
using FlexSim.Simulation.Mqtt.Brokers;
using MQTTnet.Formatter;

namespace FlexSim.Simulation.Tests.Mqtt;

/// <summary>Logins, access lists and TLS, against a real mosquitto.</summary>
public sealed class AccessTests : IDisposable
{
    private readonly TempFolder files = new();
    private readonly Lab lab = new(2, "north", "south");

    public void Dispose()
    {
        lab.Dispose();
        files.Dispose();
    }

    [Fact]
    public async Task A_broker_that_is_down_is_named_with_the_reason()
    {
        using var broker = new Mosquitto();
        broker.Kill();

        var reason = await RefusalAsync(lab.Settings(broker.Url));

        Assert.Contains($"{broker.Url}. It is unreachable (Connection refused", reason, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_broker_that_refuses_mqtt_5_is_spoken_to_in_3_1_1()
    {
        using var old = new TcpListener(IPAddress.Loopback, 0);
        old.Start();
        var dialing = BrokerDialer.DialAsync(
            new BrokerSettings(BrokerAddress.Parse($"mqtt://{old.LocalEndpoint}")), new ClientRole("a"), default);

        // Byte 8 of a short CONNECT is the protocol level. A 3.1.1 broker answers any but 4 with return code 1.
        List<TcpClient> callers = [];
        for (var connect = new byte[9]; connect[8] != 4;)
        {
            callers.Add(await old.AcceptTcpClientAsync().WaitAsync(TimeSpan.FromMinutes(1)));
            await callers[^1].GetStream().ReadExactlyAsync(connect);
            await callers[^1].GetStream().WriteAsync(new byte[] { 0x20, 2, 0, connect[8] == 4 ? (byte)0 : (byte)1 });
        }

        using var session = await dialing;
        Assert.Equal((2, MqttProtocolVersion.V311), (callers.Count, session.Version));
        callers.ForEach(caller => caller.Dispose());
    }

    [Fact]
    public async Task An_access_list_keeps_dsos_apart()
    {
        const string Rules = """
            user run
            topic readwrite flexsim/#
            pattern read flexsim/+/status
            pattern read flexsim/+/%u/#
            """;
        using var broker = new Mosquitto(folder =>
            Mosquitto.Logins(folder, ("run", "sesame"), ("north", "n")) + $"acl_file {folder.Write("acl", Rules + "\n")}");
        using var north = await MqttProbe.ListenAsync(broker.Port, login: ("north", "n"));

        var wrong = await RefusalAsync(As("run", "hunter2"));
        var denied = await RefusalAsync(As("north", "n"));
        await lab.RunAsync(As("run", "sesame"));

        await north.UntilStateAsync("finished");
        Assert.Contains("refused the login", wrong, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", wrong, StringComparison.Ordinal);
        Assert.Contains("flexsim/lab/status (NotAuthorized)", denied, StringComparison.Ordinal);
        Assert.Equal(2, north.On("units").Count(message => message.Text.Contains("secret-0", StringComparison.Ordinal)));
        Assert.DoesNotContain(north.All, message => message.Text.Contains("south", StringComparison.Ordinal));

        LinkSettings As(string user, string password) =>
            Link(broker.Url, settings => settings with { Login = new(user, password) });
    }

    [Fact]
    public async Task Tls_takes_only_a_broker_that_the_authority_vouches_for_under_that_name()
    {
        using X509Certificate2 authority = Issue("ca", null), other = Issue("other-ca", null);
        using var server = Issue("server", authority);
        using var broker = TlsBroker("");
        var url = $"mqtts://127.0.0.1:{broker.Port}";

        Assert.Contains("not trusted", await RefusalAsync(Tls(url, null)), StringComparison.Ordinal);
        Assert.Contains("not trusted", await RefusalAsync(Tls(url, "other-ca.crt")), StringComparison.Ordinal);
        var misnamed = await RefusalAsync(Tls($"mqtts://localhost:{broker.Port}", "ca.crt"));
        Assert.Contains("not made out to localhost", misnamed, StringComparison.Ordinal);
        Assert.Contains("for TLS write mqtts://", await RefusalAsync(lab.Settings(broker.Url)), StringComparison.Ordinal);
        Assert.DoesNotContain("New client connected", broker.Log, StringComparison.Ordinal);
        Assert.Equal(4, (await lab.RunAsync(Tls(url, "ca.crt"))).Setpoints);
        await using var careless =
            await MqttLink.OpenAsync(Link(url, s => s with { Tls = BrokerTls.Load(null, null, null, null, true) }), default);
    }

    [Fact]
    public async Task An_expired_certificate_is_refused()
    {
        using X509Certificate2 authority = Issue("ca", null), server = Issue("server", authority, validDays: -1);
        using var broker = TlsBroker("");

        Assert.Contains(
            "has expired", await RefusalAsync(Tls($"mqtts://127.0.0.1:{broker.Port}", "ca.crt")), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_broker_that_asks_for_a_client_certificate_gets_ours()
    {
        using X509Certificate2 authority = Issue("ca", null), server = Issue("server", authority);
        using X509Certificate2 client = Issue("client", authority), stranger = Issue("stranger", null);
        File.WriteAllBytes(files["client.pfx"], client.Export(X509ContentType.Pkcs12, "sesame"));
        using var broker = TlsBroker($"cafile {files["ca.crt"]}\nrequire_certificate true");
        var url = $"mqtts://127.0.0.1:{broker.Port}";

        Assert.Contains("--mqtt-cert", await RefusalAsync(Tls(url, "ca.crt")), StringComparison.Ordinal);
        Assert.Contains(
            "--mqtt-cert", await RefusalAsync(Tls(url, "ca.crt", "stranger.crt", "stranger.key")), StringComparison.Ordinal);
        Assert.Throws<InputException>(() => Tls(url, "ca.crt", "client.crt", "stranger.key"));
        Assert.Throws<InputException>(() => Tls(url, "client.key"));
        await using var packed = await MqttLink.OpenAsync(Tls(url, "ca.crt", "client.pfx"), default);
        Assert.Equal(4, (await lab.RunAsync(Tls(url, "ca.crt", "client.crt", "client.key"))).Setpoints);
    }

    private async Task<string> RefusalAsync(LinkSettings settings) =>
        (await Assert.ThrowsAsync<EnvironmentException>(() => lab.RunAsync(settings))).Message;

    private LinkSettings Link(string url, Func<BrokerSettings, BrokerSettings> change) =>
        lab.Settings(url) with { Broker = change(lab.Settings(url).Broker!) };

    private LinkSettings Tls(string url, string? ca, string? certificate = null, string? key = null)
    {
        string? PathOf(string? name) => name is null ? null : files[name];
        var tls = BrokerTls.Load(PathOf(ca), PathOf(certificate), PathOf(key), "sesame", insecure: false);
        return Link(url, settings => settings with { Tls = tls });
    }

    private Mosquitto TlsBroker(string more) =>
        new(_ => $"allow_anonymous true\ncertfile {files["server.crt"]}\nkeyfile {files["server.key"]}\n{more}");

    /// <summary>Writes NAME.crt and NAME.key for 127.0.0.1. Without an issuer it is an authority.</summary>
    private X509Certificate2 Issue(string name, X509Certificate2? issuer, int validDays = 1)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(issuer is null, false, 0, true));
        var now = DateTimeOffset.UtcNow;
        var certificate = issuer is null
            ? request.CreateSelfSigned(now.AddDays(-10), now.AddDays(10))
            : request.Create(issuer, now.AddDays(-5), now.AddDays(validDays), [1, (byte)name[0]]).CopyWithPrivateKey(key);
        files.Write($"{name}.crt", certificate.ExportCertificatePem());
        files.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }
}
