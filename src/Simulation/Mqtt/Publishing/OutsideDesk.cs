using System.Buffers;
using System.Collections.Concurrent;
using System.Diagnostics;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Models;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;
using MQTTnet;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>The run that an <see cref="OutsideDesk"/> asks for.</summary>
/// <param name="Run">Its id, seed and step.</param>
/// <param name="Log">Its times and external DSOs.</param>
/// <param name="DueAsync">Completes when a period's setpoints may go out.</param>
/// <param name="Stopped">Ends with the run.</param>
internal sealed record OutsideRun(RunInfo Run, IOrderLog Log, Func<int, Task> DueAsync, CancellationToken Stopped);

/// <summary>
/// Puts a run's questions to the programs that play its external DSOs, again and again until they answer. It keeps nothing: an
/// answer counts once its DSO has stored it, and after a stop the DSO asks again for one that it lacks.
/// </summary>
internal sealed class OutsideDesk(LinkSettings settings) : IOutside
{
    private static readonly TimeSpan Repeat = TimeSpan.FromSeconds(1), Patience = TimeSpan.FromSeconds(5);

    /// <summary>By the topic of their answers.</summary>
    private readonly ConcurrentDictionary<string, Asked> open = [];
    private readonly Lock gate = new();
    private List<MqttApplicationMessage> waiting = [];
    private OutsideRun run = null!;
    private Topics topics = null!;
    private BrokerConnection connection = null!;
    private long notedAt;

    public IReadOnlyList<string> Awaited => [.. open.Values.Select(asked => asked.Dso).Order(StringComparer.Ordinal)];

    /// <summary>Completes when the broker has all that was asked so far.</summary>
    public Task Sending { get; private set; } = Task.CompletedTask;

    /// <summary>Comes before any question.</summary>
    public void Open(OutsideRun asking, Topics own, BrokerConnection broker) => (run, topics, connection) = (asking, own, broker);

    public async Task<OutsideOffer> AskOfferAsync(string dso, int period, CancellationToken cancellation)
    {
        var request =
            Payload.Message(topics.Of(dso, Topics.Request), OutsideFormat.Request(StampOf(dso, period), run.Run), retain: false);
        var answer = await AskAsync(new Asked(dso, period, Topics.Offer), request, timesOut: !run.Log.HasDeadline, cancellation);
        return OutsideFormat.ReadOffer(answer, cancellation);
    }

    public async Task<OutsideDelivery> AskDeliveryAsync(Exchange setpoint, CancellationToken cancellation)
    {
        var (dso, period) = (setpoint.Dso, setpoint.Period);
        await run.DueAsync(period).WaitAsync(cancellation);
        var order = Payload.Message(
            topics.Of(dso, Topics.Setpoint), OutsideFormat.Setpoint(StampOf(dso, period), run.Run, setpoint.Setpoint),
            retain: true);
        var answer = await AskAsync(new Asked(dso, period, Topics.Delivery), order, timesOut: true, cancellation);
        return OutsideFormat.ReadDelivery(answer, setpoint.Setpoint);
    }

    /// <summary>
    /// Takes a message on an <c>offer</c> or <c>delivery</c> topic. One that nobody waits for is a repeat, or too late.
    /// </summary>
    public void Receive(MqttApplicationMessage message)
    {
        if (!open.TryGetValue(message.Topic, out var asked))
        {
            return;
        }

        var stamp = OutsideFormat.StampOf(message.Payload);
        asked.HeardNameless |= stamp is null;
        if (stamp?.Run == run.Run.RunId && stamp.Period == asked.Period)
        {
            asked.Answer.TrySetResult(message.Payload.ToArray());
        }
    }

    /// <summary>Time in which the broker is away does not count against the program.</summary>
    private async Task<byte[]> AskAsync(
        Asked asked, MqttApplicationMessage question, bool timesOut, CancellationToken cancellation)
    {
        var (topic, waited, told) = (topics.Of(asked.Dso, asked.Leaf), TimeSpan.Zero, false);
        var nameless = $"A message on {topic} was dropped, as it is no JSON object with 'run' and 'period'.";
        open[topic] = asked;
        try
        {
            while (!timesOut || waited < settings.ExternalTimeout)
            {
                await SendAsync(question).WaitAsync(cancellation);
                var pause = timesOut && settings.ExternalTimeout - waited < Repeat ? settings.ExternalTimeout - waited : Repeat;
                await ((Task)asked.Answer.Task).WaitAsync(pause, cancellation)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                cancellation.ThrowIfCancellationRequested();
                if (asked.Answer.Task.IsCompleted)
                {
                    return await asked.Answer.Task;
                }

                if (asked.HeardNameless && !told)
                {
                    var failure = JsonFormat.Failure(StampOf(asked.Dso, asked.Period), nameless);
                    await SendAsync(Payload.Message(topics.Of(asked.Dso, Topics.Failure), failure, false))
                        .WaitAsync(cancellation);
                    told = true;
                }

                var before = waited;
                waited += connection.IsUp ? pause : TimeSpan.Zero;
                if (before < Patience && waited >= Patience)
                {
                    NoteWaiting(asked.Period);
                }
            }

            var others = Awaited.Where(dso => dso != asked.Dso).ToList();
            var also = others.Count == 0 ? "" : $"; also awaited: {Spelling.Some(others)}";
            throw new EnvironmentException(
                $"The external DSO {asked.Dso} sent no {asked.Leaf} for period {asked.Period} within "
                + $"{settings.ExternalTimeout.TotalSeconds} s{also}. "
                + $"{(told ? nameless : $"It belongs on {topic}.")} Start its program, or raise --external-timeout.");
        }
        finally
        {
            open.TryRemove(KeyValuePair.Create(topic, asked));
        }
    }

    /// <summary>A connection takes one batch at a time, so what comes meanwhile goes out together in the next.</summary>
    private Task SendAsync(MqttApplicationMessage message)
    {
        lock (gate)
        {
            waiting.Add(message);
            return waiting.Count > 1 ? Sending : Sending = NextAsync(Sending);
        }

        async Task NextAsync(Task before)
        {
            await before.ConfigureAwait(ConfigureAwaitOptions.ForceYielding | ConfigureAwaitOptions.SuppressThrowing);
            List<MqttApplicationMessage> batch;
            lock (gate)
            {
                (batch, waiting) = (waiting, []);
            }

            await connection.PublishAsync(batch, run.Stopped);
        }
    }

    /// <summary>The DSOs of one period lose patience together, and one line names them all.</summary>
    private void NoteWaiting(int period)
    {
        if (Stopwatch.GetElapsedTime(Interlocked.Exchange(ref notedAt, Stopwatch.GetTimestamp())) > Repeat)
        {
            settings.Note($"Period {period} is waiting for {Spelling.Some(Awaited)}.");
        }
    }

    private Stamp StampOf(string dso, int period) => new(run.Run.RunId, period, run.Log.Time.TimeOf(period), dso);

    private sealed record Asked(string Dso, int Period, string Leaf)
    {
        public TaskCompletionSource<byte[]> Answer { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        /// <summary>Whether a message has come that names no run and period.</summary>
        public bool HeardNameless { get; set; }
    }
}
