using System.Net;
using System.Net.Sockets;
using MQTTnet.Adapter;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Formatter;
using MQTTnet.Implementations;
using MQTTnet.Server;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>Takes the embedded broker's connections, each through a <see cref="BoundedChannel"/>.</summary>
internal sealed class LoopbackListener : IMqttServerAdapter
{
    private readonly TcpListener listener;
    private volatile bool stopped;

    /// <param name="port">0 for any free one.</param>
    /// <exception cref="SocketException">The port is taken.</exception>
    public LoopbackListener(int port)
    {
        listener = new TcpListener(IPAddress.Loopback, port);
        listener.Start();
    }

    public int Port => ((IPEndPoint)listener.LocalEndpoint).Port;

    public Func<IMqttChannelAdapter, Task> ClientHandler { get; set; } = _ => Task.CompletedTask;

    public Task StartAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        _ = Task.Run(() => AcceptAsync(options, logger));
        return Task.CompletedTask;
    }

    public Task StopAsync()
    {
        Dispose();
        return Task.CompletedTask;
    }

    public void Dispose()
    {
        stopped = true;
        listener.Dispose();
    }

    private async Task AcceptAsync(MqttServerOptions options, IMqttNetLogger logger)
    {
        while (!stopped)
        {
            try
            {
                var socket = await listener.AcceptSocketAsync();
                _ = Task.Run(() => ServeAsync(socket, options, logger));
            }
            catch (Exception fault) when (fault is SocketException or InvalidOperationException)
            {
                // The listener was stopped, a client gave up, or the process is out of sockets for now.
                await Task.Delay(TimeSpan.FromMilliseconds(100));
            }
        }
    }

    private async Task ServeAsync(Socket socket, MqttServerOptions options, IMqttNetLogger logger)
    {
        await using var stream = new NetworkStream(socket, ownsSocket: true);
        socket.NoDelay = true;
        var tcp = new MqttTcpChannel(stream, socket.LocalEndPoint, socket.RemoteEndPoint, null);
        using var client = new MqttChannelAdapter(
            new BoundedChannel(tcp, cutsMessages: false),
            new MqttPacketFormatterAdapter(new MqttBufferWriter(options.WriterBufferSize, options.WriterBufferSizeMax)),
            logger);
        await ClientHandler(client);
    }
}
