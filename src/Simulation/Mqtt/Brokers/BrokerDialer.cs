using System.Buffers;
using System.Security.Authentication;
using FlexSim.Models;
using MQTTnet;
using MQTTnet.Formatter;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>Makes one connection to a broker, or says in a user's terms why there is none.</summary>
internal static class BrokerDialer
{
    private const uint SessionExpirySeconds = 3600;
    private static readonly TimeSpan AnswerLimit = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(15);

    /// <exception cref="EnvironmentException">The broker is unreachable or refuses us.</exception>
    public static async Task<BrokerSession> DialAsync(BrokerSettings broker, ClientRole role, CancellationToken cancellation)
    {
        var attempt = await TryAsync(broker, role, broker.Version ?? MqttProtocolVersion.V500, cancellation);
        if (attempt.MayBeOlder && broker.Version is null)
        {
            attempt = await TryAsync(broker, role, MqttProtocolVersion.V311, cancellation);
        }

        return attempt.Session
            ?? throw new EnvironmentException($"Cannot use the MQTT broker at {broker.Address}. {attempt.Reason}");
    }

    /// <summary>A clean start under a client's name makes the broker forget its session, with all that is queued.</summary>
    public static async Task EndSessionAsync(BrokerSettings broker, string clientId, CancellationToken cancellation) =>
        await (await DialAsync(broker, new ClientRole(clientId), cancellation)).CloseAsync();

    private static async Task<Attempt> TryAsync(
        BrokerSettings broker, ClientRole role, MqttProtocolVersion version, CancellationToken cancellation)
    {
        string? untrusted = null;
        var tcp = new PromptTcp();
        var options = Options(broker, role, version).WithStreamProvider(tcp);
        if (broker.Address.Tls)
        {
            options.WithTlsOptions(tls => broker.Tls.Configure(tls, broker.Address.Host, reason => untrusted = reason));
        }

        var session = new BrokerSession(broker.Address, tcp, role);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(AnswerLimit);
        try
        {
            var answer = await session.ConnectAsync(options.Build(), limit.Token);
            if (answer == MqttClientConnectResultCode.Success)
            {
                return new Attempt(session, null, false);
            }

            session.Dispose();
            return Refused(answer, broker);
        }
        catch (Exception fault) when (BrokerSession.IsLoss(fault) || fault is AuthenticationException)
        {
            session.Dispose();
            cancellation.ThrowIfCancellationRequested();
            var reason = untrusted ?? (tcp.Unreachable is { } error
                ? $"It is unreachable ({error.Message}). Check the address, and that the broker runs."
                : limit.IsCancellationRequested
                    ? $"It did not answer within {AnswerLimit.TotalSeconds} s. Check the host and the port."
                    : null);
            return reason is null ? BrokenOff(broker) : new Attempt(null, reason, false);
        }
    }

    private static MqttClientOptionsBuilder Options(BrokerSettings broker, ClientRole role, MqttProtocolVersion version)
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.Address.Host, broker.Address.Port)
            .WithProtocolVersion(version)
            .WithClientId(role.Id)
            .WithKeepAlivePeriod(KeepAlive)
            .WithTimeout(AnswerLimit)
            .WithCleanStart(!role.KeepsSession)
            .WithoutPacketFragmentation()
            .WithTryPrivate(false);
        if (version == MqttProtocolVersion.V500)
        {
            options.WithMaximumPacketSize(role.MaxPacketBytes)
                .WithSessionExpiryInterval(role.KeepsSession ? SessionExpirySeconds : 0);
        }

        if (broker.Login is { } login)
        {
            options.WithCredentials(login.User, login.Password);
        }

        return role.Will is not { } will
            ? options
            : options.WithWillTopic(will.Topic).WithWillPayload(will.Payload.ToArray())
                .WithWillQualityOfServiceLevel(will.QualityOfServiceLevel).WithWillRetain(will.Retain);
    }

    private static Attempt Refused(MqttClientConnectResultCode code, BrokerSettings broker) => code switch
    {
        MqttClientConnectResultCode.NotAuthorized or MqttClientConnectResultCode.BadUserNameOrPassword => new Attempt(
            null,
            $"It refused the login ({(code == MqttClientConnectResultCode.NotAuthorized ? "not authorized" : "bad password")}). "
                + (broker.Login is null ? "Set" : "Check")
                + $" {BrokerSettings.UserVariable} and {BrokerSettings.PasswordVariable}.",
            false),
        MqttClientConnectResultCode.UnsupportedProtocolVersion =>
            new Attempt(null, "It does not speak this version of MQTT. Change or leave out --mqtt-version.", true),
        MqttClientConnectResultCode.RetainNotSupported or MqttClientConnectResultCode.QoSNotSupported =>
            new Attempt(null, "It refuses retained messages or QoS 1. FlexSim needs both.", false),

        // The client gives this code, too, when the connection ends before the broker has answered.
        MqttClientConnectResultCode.UnspecifiedError => BrokenOff(broker),

        // A 3.1.1 broker's refusal of MQTT 5 has a code that means nothing in MQTT 5.
        _ => new Attempt(null, $"It refused the connection ({code}). See the broker's log.", true),
    };

    private static Attempt BrokenOff(BrokerSettings broker) => new(
        null,
        broker.Address.Tls
            ? "It broke off the TLS connection. Check that this port speaks TLS, and that the broker accepts the client "
                + "certificate (--mqtt-cert, --mqtt-key) if it asks for one."
            : "It closed the connection without giving a reason. Check that this port speaks MQTT; for TLS write mqtts://.",
        true);

    /// <param name="Session">The connection, if one was made.</param>
    /// <param name="Reason">Why not.</param>
    /// <param name="MayBeOlder">Whether a broker that knows only 3.1.1 could have answered so.</param>
    private sealed record Attempt(BrokerSession? Session, string? Reason, bool MayBeOlder);
}
