using System.Buffers;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using MQTTnet.Channel;

namespace FlexSim.Simulation.Mqtt.Brokers;

/// <summary>
/// Follows the packets that come in, and lets none of more than <see cref="MaxPacketBytes"/> through. MQTTnet sets aside
/// whatever a packet's header announces, up to 256 MB, and MQTT 3.1.1 cannot tell the other side a limit.
/// </summary>
/// <param name="inner">The connection, above any TLS.</param>
/// <param name="cutsMessages">
/// Whether a longer message loses its end. Otherwise it ends the connection, which a client cannot afford: its broker would
/// send the message again on the next one.
/// </param>
internal sealed class BoundedChannel(IMqttChannel inner, bool cutsMessages) : IMqttChannel
{
    public const int MaxPacketBytes = 4 << 20;

    private const int MaxHeaderBytes = 5, PublishType = 3, MoreDigits = 0x80;

    /// <summary>The packet's type, then its length in digits of 7 bits, least first.</summary>
    private readonly byte[] header = new byte[MaxHeaderBytes];
    private ReadOnlyMemory<byte> headerLeft;
    private int bodyLeft, excessLeft;

    public X509Certificate2 ClientCertificate => inner.ClientCertificate;

    public EndPoint RemoteEndPoint => inner.RemoteEndPoint;

    public EndPoint LocalEndPoint => inner.LocalEndPoint;

    public bool IsSecureConnection => inner.IsSecureConnection;

    public Task ConnectAsync(CancellationToken cancellationToken) => inner.ConnectAsync(cancellationToken);

    public Task DisconnectAsync(CancellationToken cancellationToken) => inner.DisconnectAsync(cancellationToken);

    public Task WriteAsync(ReadOnlySequence<byte> buffer, bool isEndOfPacket, CancellationToken cancellationToken) =>
        inner.WriteAsync(buffer, isEndOfPacket, cancellationToken);

    /// <summary>Gives 0 when the connection has ended.</summary>
    public async Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken)
    {
        if (headerLeft.IsEmpty && bodyLeft == 0
            && !(await SkipExcessAsync(cancellationToken) && await ReadHeaderAsync(cancellationToken)))
        {
            return 0;
        }

        if (headerLeft.IsEmpty)
        {
            var read = await inner.ReadAsync(buffer, offset, Math.Min(count, bodyLeft), cancellationToken);
            bodyLeft -= read;
            return read;
        }

        count = Math.Min(count, headerLeft.Length);
        headerLeft[..count].CopyTo(buffer.AsMemory(offset));
        headerLeft = headerLeft[count..];
        return count;
    }

    public void Dispose() => inner.Dispose();

    private async ValueTask<bool> ReadHeaderAsync(CancellationToken cancellation)
    {
        var size = 0;
        while (size < 2 || header[size - 1] >= MoreDigits)
        {
            var read = size == MaxHeaderBytes ? 0 : await inner.ReadAsync(header, size, size == 0 ? 2 : 1, cancellation);
            if (read == 0)
            {
                return false;
            }

            size += read;
        }

        var length = 0;
        for (var digit = size - 1; digit > 0; digit--)
        {
            length = (length << 7) + header[digit] % MoreDigits;
        }

        bodyLeft = Math.Min(length, MaxPacketBytes - MaxHeaderBytes);
        excessLeft = length - bodyLeft;

        // A cut length has as many digits as the whole one, since both are above 2²¹.
        for (var digit = 1; digit < size; digit++)
        {
            header[digit] = (byte)((bodyLeft >> (7 * (digit - 1))) % MoreDigits + (digit < size - 1 ? MoreDigits : 0));
        }

        headerLeft = header.AsMemory(0, size);
        return excessLeft == 0 || (cutsMessages && header[0] >> 4 == PublishType);
    }

    private async ValueTask<bool> SkipExcessAsync(CancellationToken cancellation)
    {
        for (var waste = excessLeft == 0 ? [] : new byte[1 << 16]; excessLeft > 0;)
        {
            var read = await inner.ReadAsync(waste, 0, Math.Min(waste.Length, excessLeft), cancellation);
            if (read == 0)
            {
                return false;
            }

            excessLeft -= read;
        }

        return true;
    }
}
