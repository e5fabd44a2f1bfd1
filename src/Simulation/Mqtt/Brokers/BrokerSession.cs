using System.Net.Sockets;
using FlexSim.Models;
using MQTTnet;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Diagnostics.PacketInspection;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Implementations;
using MQTTnet.Protocol;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>One connection to a broker, from its start until it is closed or lost.</summary>
internal sealed class BrokerSession : IDisposable
{
    private const int MaxUnconfirmed = 100;
    private static readonly TimeSpan ConfirmLimit = TimeSpan.FromSeconds(30);

    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient(new BoundedAdapters());
    private readonly TaskCompletionSource lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly BrokerAddress address;
    private readonly PromptTcp tcp;
    private int window = MaxUnconfirmed;

    public BrokerSession(BrokerAddress address, PromptTcp tcp, ClientRole role)
    {
        (this.address, this.tcp) = (address, tcp);
        client.ApplicationMessageReceivedAsync += received =>
        {
            role.Receive(received.ApplicationMessage);
            return Task.CompletedTask;
        };
        client.DisconnectedAsync += _ =>
        {
            lost.TrySetResult();
            return Task.CompletedTask;
        };
    }

    /// <summary>Completes when the connection has ended, for whatever reason.</summary>
    public Task Lost => lost.Task;

    public MqttProtocolVersion Version => client.Options.ProtocolVersion;

    /// <summary>Whether a fault means only that the connection is gone. The client cancels its calls when that happens.</summary>
    public static bool IsLoss(Exception fault) => fault
        is MqttCommunicationException or MqttProtocolViolationException or SocketException or IOException
        or OperationCanceledException or ObjectDisposedException or TimeoutException;

    public async Task<MqttClientConnectResultCode> ConnectAsync(MqttClientOptions options, CancellationToken cancellation)
    {
        var answer = await client.ConnectAsync(options, cancellation);
        window = answer.ReceiveMaximum is > 0 and var most ? Math.Min((int)most, MaxUnconfirmed) : MaxUnconfirmed;
        return answer.ResultCode;
    }

    /// <summary>Subscribes, and returns the filters that the broker denied.</summary>
    public async Task<IReadOnlyList<string>> SubscribeAsync(
        IReadOnlyList<string> filters, MqttQualityOfServiceLevel level, CancellationToken cancellation)
    {
        if (filters.Count == 0)
        {
            return [];
        }

        var options = new MqttClientSubscribeOptionsBuilder();
        foreach (var filter in filters)
        {
            options.WithTopicFilter(filter, level);
        }

        var answer = await ConfirmedAsync(client.SubscribeAsync(options.Build(), cancellation), cancellation);
        return [.. answer.Items.Where(item => item.ResultCode > MqttClientSubscribeResultCode.GrantedQoS2)
            .Select(item => item.TopicFilter.Topic)];
    }

    /// <summary>Sends messages in order, several at a time, and returns when the broker has confirmed them all.</summary>
    /// <exception cref="EnvironmentException">The broker rejected one.</exception>
    public async Task PublishAsync(IReadOnlyList<MqttApplicationMessage> messages, CancellationToken cancellation)
    {
        var unconfirmed = new Queue<Task<MqttClientPublishResult>>();
        int sent = 0, confirmed = 0;
        while (confirmed < messages.Count)
        {
            if (sent < messages.Count && unconfirmed.Count <= window / 2)
            {
                tcp.Gather(FillWindow);
            }

            var answer = await ConfirmedAsync(unconfirmed.Dequeue(), cancellation);
            if (!answer.IsSuccess)
            {
                throw new EnvironmentException(
                    $"The MQTT broker at {address} rejected a message on {messages[confirmed].Topic} ({answer.ReasonCode}). "
                    + "Check its access list and its limits.");
            }

            confirmed++;
        }

        void FillWindow()
        {
            while (sent < messages.Count && unconfirmed.Count < window)
            {
                unconfirmed.Enqueue(client.PublishAsync(messages[sent++], cancellation));
            }
        }
    }

    /// <summary>Returns once the broker has answered, and so has dealt with all that we sent before.</summary>
    public Task PingAsync(CancellationToken cancellation) => client.PingAsync(cancellation).WaitAsync(ConfirmLimit, cancellation);

    /// <summary>Says goodbye, so that the broker drops the will. A broker that is gone needs no goodbye.</summary>
    public async Task CloseAsync()
    {
        try
        {
            using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(2));
            await client.DisconnectAsync(new MqttClientDisconnectOptions(), limit.Token);
        }
        catch (Exception fault) when (IsLoss(fault))
        {
        }

        Dispose();
    }

    public void Dispose()
    {
        lock (lost)
        {
            client.Dispose();
        }

        lost.TrySetResult();
    }

    private static Task<T> ConfirmedAsync<T>(Task<T> call, CancellationToken cancellation) =>
        call.WaitAsync(ConfirmLimit, cancellation);

    private sealed class BoundedAdapters : IMqttClientAdapterFactory
    {
        public IMqttChannelAdapter CreateClientAdapter(
            MqttClientOptions options, MqttPacketInspector packetInspector, IMqttNetLogger logger)
        {
            var writer = new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax);
            return new MqttChannelAdapter(
                new BoundedChannel(new MqttTcpChannel(options), cutsMessages: true),
                new MqttPacketFormatterAdapter(options.ProtocolVersion, writer),
                logger)
            { AllowPacketFragmentation = options.AllowPacketFragmentation };
        }
    }
}
