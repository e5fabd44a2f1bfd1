using System.Text.Json;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Mqtt.Messages;
using MQTTnet;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>Takes what emulators send. Nothing that they send can fail the run or make its log grow without bound.</summary>
internal sealed class ReplyBox
{
    public const int MaxPayloadBytes = 4096;

    private readonly Lock gate = new();
    private readonly string run;
    private readonly Action<string> note;
    private readonly Dictionary<string, Sender> senders;
    private readonly Dictionary<string, (Sender Sender, bool Measures)> byTopic = [];
    private readonly int firstPeriod;
    private List<Measurement> unrecorded = [];
    private int newestPeriod;

    /// <summary>The first period that this process has sent.</summary>
    private int firstSent = int.MaxValue;
    private long malformed, oversized, unexpected;

    /// <param name="run">The run's id.</param>
    /// <param name="dsos">Its DSOs.</param>
    /// <param name="topics">Its topics.</param>
    /// <param name="published">The periods that an earlier process may have published, the end excluded.</param>
    /// <param name="note">Hears of the first dropped message of each kind.</param>
    public ReplyBox(string run, IReadOnlyList<string> dsos, Topics topics, Range published, Action<string> note)
    {
        (this.run, this.note, firstPeriod, newestPeriod) = (run, note, published.Start.Value, published.End.Value - 1);
        senders = dsos.ToDictionary(dso => dso, dso => new Sender(dso));
        foreach (var sender in senders.Values)
        {
            byTopic[topics.Of(sender.Dso, Topics.Measurement)] = (sender, true);
            byTopic[topics.Of(sender.Dso, Topics.Ack)] = (sender, false);
        }
    }

    /// <summary>Rises with every reply that says something new.</summary>
    public Watermark News { get; } = new(0);

    /// <summary>Says of a DSO whether its units' readings are fed back; null if nobody's are.</summary>
    public Predicate<string>? FeedsBack { get; init; }

    public long Measurements { get; private set; }

    public long Duplicates { get; private set; }

    public Dropped Dropped => new(malformed, oversized, unexpected);

    /// <summary>From now on replies to this period are taken.</summary>
    public void Open(int period)
    {
        lock (gate)
        {
            (firstSent, newestPeriod) = (Math.Min(firstSent, period), Math.Max(newestPeriod, period));
        }
    }

    public bool HasAnswered(string dso, int period) => senders[dso].LastAnswered >= period;

    /// <summary>Whether the DSO has answered before, but not yet this period.</summary>
    public bool Owes(string dso, int period) => senders[dso].LastAnswered is >= 0 and var last && last < period;

    public bool HasMeasured(string dso, int period) => senders[dso].LastMeasured >= period;

    public IReadOnlyList<Measurement> TakeUnrecorded()
    {
        lock (gate)
        {
            (var taken, unrecorded) = (unrecorded, []);
            return taken;
        }
    }

    public void Receive(MqttApplicationMessage message)
    {
        lock (gate)
        {
            var mostBytes = FeedsBack is null ? MaxPayloadBytes : OutsideFormat.MaxPayloadBytes;
            if (message.Payload.Length > mostBytes)
            {
                Drop(ref oversized, message, $"It has more than {mostBytes} bytes.");
            }
            else if (!byTopic.TryGetValue(message.Topic, out var source))
            {
                Drop(ref unexpected, message, "The run has no such DSO.");
            }
            else if (message.Retain)
            {
                // The flag is set only on what the broker held before we subscribed.
                Drop(ref unexpected, message, "It was retained from an earlier time.");
            }
            else if (Payload.TryRead(message.Payload, json => Read(json, source.Sender.Dso, source.Measures))
                is not [_, ..] replies)
            {
                var fields = source.Measures ? "the finite numbers period, p_mw, q_mvar and v_pu" : "the number period";
                Drop(ref malformed, message, $"It is neither a JSON object with {fields} nor a VILLAS sample of them.");
            }
            else
            {
                Array.ForEach(replies, reply => Take(source.Sender, reply, message));
            }
        }
    }

    private Reply[] Read(JsonElement json, string dso, bool measured) => json.ValueKind == JsonValueKind.Array
        ? VillasFormat.ReadReplies(json, measured)
        : FeedsBack?.Invoke(dso) == true
            ? [JsonFormat.ReadReply(json, measured) with { Units = JsonFormat.ReadReadings(json) }]
            : [JsonFormat.ReadReply(json, measured)];

    private void Take(Sender sender, Reply reply, MqttApplicationMessage message)
    {
        if ((reply.Run ?? run) != run || reply.Period < firstPeriod || reply.Period > newestPeriod)
        {
            Drop(ref unexpected, message, "It is of another run, or of a period that has not been published.");
            return;
        }

        // While this run was stopped, another may have used its topics.
        if (reply.Run is null && reply.Period < firstSent)
        {
            Drop(ref unexpected, message, "It names no run, and its period has not been published since the resume.");
            return;
        }

        var news = reply.Period > sender.LastAnswered;
        if (reply.Measured is { } point)
        {
            if (sender.MarkMeasured(reply.Period))
            {
                unrecorded.Add(new Measurement(sender.Dso, reply.Period, point) { Units = reply.Units });
                (Measurements, news) = (Measurements + 1, true);
            }
            else
            {
                Duplicates++;
            }
        }

        sender.LastAnswered = Math.Max(sender.LastAnswered, reply.Period);
        if (news)
        {
            News.Raise(News.Value + 1);
        }
    }

    private void Drop(ref long count, MqttApplicationMessage message, string why)
    {
        if (++count == 1)
        {
            note(
                $"Dropped a message on {string.Concat(message.Topic.Take(200).Where(letter => !char.IsControl(letter)))}. {why}");
        }
    }

    private sealed class Sender(string dso)
    {
        private readonly System.Collections.BitArray measured = new(0);

        public string Dso => dso;

        public int LastAnswered { get; set; } = -1;

        public int LastMeasured { get; private set; } = -1;

        /// <summary>False if the period was measured before.</summary>
        public bool MarkMeasured(int period)
        {
            measured.Length = period < measured.Length ? measured.Length : 2 * period + 1;
            var first = !measured[period];
            (measured[period], LastMeasured) = (true, Math.Max(LastMeasured, period));
            return first;
        }
    }
}
