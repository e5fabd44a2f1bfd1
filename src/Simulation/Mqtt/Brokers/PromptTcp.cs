using System.Net;
using System.Net.Sockets;
using MQTTnet.Channel;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>
/// A TCP connection that acknowledges at once. Mosquitto by default holds a small packet back until the one before it is
/// acknowledged (Nagle's algorithm), and Linux waits 40 ms for data to send an acknowledgement with. Together they would add
/// that time to every period.
/// </summary>
internal sealed class PromptTcp : IMqttClientStreamProvider
{
    private const int TcpCork = 3, TcpQuickAck = 12;
    private static readonly byte[] On = BitConverter.GetBytes(1), Off = BitConverter.GetBytes(0);
    private Socket? connected;

    /// <summary>Why no connection came about.</summary>
    public SocketException? Unreachable { get; private set; }

    public async Task<Stream> ConnectAsync(EndPoint brokerEndPoint, CancellationToken cancellationToken)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(brokerEndPoint, cancellationToken);
            return OperatingSystem.IsLinux() ? new PromptStream(connected = socket) : new NetworkStream(socket, ownsSocket: true);
        }
        catch (Exception fault)
        {
            Unreachable = fault as SocketException;
            socket.Dispose();
            throw;
        }
    }

    /// <summary>Sends what some work writes in as few segments as it fills, so that the broker wakes once for all.</summary>
    public void Gather(Action write)
    {
        connected?.SetRawSocketOption((int)ProtocolType.Tcp, TcpCork, On);
        try
        {
            write();
        }
        finally
        {
            connected?.SetRawSocketOption((int)ProtocolType.Tcp, TcpCork, Off);
        }
    }

    private sealed class PromptStream(Socket socket) : NetworkStream(socket, ownsSocket: true)
    {
        public override ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
        {
            // Only a read that waits can be waiting for a packet held back. The option does not last, so set it each time.
            var read = base.ReadAsync(buffer, cancellationToken);
            if (!read.IsCompleted)
            {
                Socket.SetRawSocketOption((int)ProtocolType.Tcp, TcpQuickAck, On);
            }

            return read;
        }

        public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
            ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();
    }
}
