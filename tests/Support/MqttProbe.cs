using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using MQTTnet;
using MQTTnet.Protocol;

namespace FlexSim.Support;

/// <param name="Topic">Where it came.</param>
/// <param name="Text">Its payload.</param>
/// <param name="Retained">Whether the broker held it from before the subscription.</param>
/// <param name="Timestamp">When it came, by <see cref="Stopwatch.GetTimestamp"/>.</param>
internal sealed record Heard(string Topic, string Text, bool Retained, long Timestamp)
{
    public JsonElement Json => JsonElement.Parse(Text);

    public int Period => Json.GetProperty("period").GetInt32();
}

/// <summary>A lab's client on loopback, which shares no code with FlexSim's own.</summary>
internal sealed class MqttProbe : IDisposable
{
    private static readonly TimeSpan HangLimit = TimeSpan.FromMinutes(3);

    private readonly IMqttClient client = new MqttClientFactory().CreateMqttClient();
    private readonly ConcurrentQueue<Heard> heard = new();
    private readonly MqttClientOptions options;
    private readonly string filter;

    private MqttProbe(int port, string filter, (string User, string Password)? login)
    {
        var builder =
            new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).WithCleanStart(false).WithSessionExpiryInterval(600);
        (options, this.filter) =
            ((login is var (user, password) ? builder.WithCredentials(user, password) : builder).Build(), filter);
        client.ApplicationMessageReceivedAsync += received =>
        {
            var message = received.ApplicationMessage;
            heard.Enqueue(
                new Heard(message.Topic, message.ConvertPayloadToString() ?? "", message.Retain, Stopwatch.GetTimestamp()));
            return Task.CompletedTask;
        };
    }

    public IReadOnlyList<Heard> All => [.. heard];

    public static async Task<MqttProbe> ListenAsync(int port, string filter = "#", (string User, string Password)? login = null)
    {
        var probe = new MqttProbe(port, filter, login);
        await probe.ConnectAsync();
        await probe.client.SubscribeAsync(filter, MqttQualityOfServiceLevel.AtLeastOnce);
        return probe;
    }

    public static async Task UntilAsync(Func<bool> condition)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); await Task.Delay(10))
        {
            if (waited.Elapsed > HangLimit)
            {
                throw new TimeoutException("The awaited condition never held.");
            }
        }
    }

    /// <summary>Connects as soon as the broker is up, and takes up the session that it had.</summary>
    public async Task ConnectAsync()
    {
        await UntilAsync(() => !client.IsConnected);
        for (var waited = Stopwatch.StartNew(); ; await Task.Delay(25))
        {
            try
            {
                await client.ConnectAsync(options);
                return;
            }
            catch (Exception fault) when (fault is MQTTnet.Exceptions.MqttCommunicationException or InvalidOperationException
                && waited.Elapsed < HangLimit)
            {
                // Not up yet.
            }
        }
    }

    /// <summary>The messages on topics that end in this level, without the empty ones that clear a retained message.</summary>
    public IReadOnlyList<Heard> On(string leaf) =>
        [.. heard.Where(message => message.Text.Length > 0 && message.Topic.EndsWith($"/{leaf}", StringComparison.Ordinal))];

    public Task UntilStateAsync(string state) =>
        UntilAsync(() => On("status") is [.., var last] && last.Json.GetProperty("state").GetString() == state);

    public Task PublishAsync(string topic, string payload, bool retain = false) =>
        client.PublishStringAsync(topic, payload, MqttQualityOfServiceLevel.AtLeastOnce, retain);

    /// <summary>Returns once everything that the broker had for this client has come. The filter must end in #.</summary>
    public async Task FlushAsync()
    {
        var mark = Guid.NewGuid().ToString();
        await PublishAsync(filter.Replace("#", "probe/mark", StringComparison.Ordinal), mark);
        await UntilAsync(() => heard.Any(message => message.Text == mark));
    }

    public void Dispose() => client.Dispose();
}
