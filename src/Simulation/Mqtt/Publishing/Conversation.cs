using System.Diagnostics;
using FlexSim.Models;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;
using MQTTnet;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>One period, ready to send.</summary>
/// <param name="Period">Its number.</param>
/// <param name="Setpoints">A message for each DSO that has a setpoint.</param>
/// <param name="Details">The unit setpoints and the failures.</param>
/// <param name="Addressed">The DSOs whose emulators have something to answer.</param>
internal sealed record Batch(
    int Period,
    IReadOnlyList<MqttApplicationMessage> Setpoints,
    IReadOnlyList<MqttApplicationMessage> Details,
    IReadOnlyList<string> Addressed)
{
    /// <summary>How many external DSOs have had their setpoints already.</summary>
    public int SentAhead { get; init; }
}

/// <summary>A run's side of the talk with its emulators: the status, each period's messages, and the wait for answers.</summary>
internal sealed class Conversation : IAsyncDisposable
{
    /// <summary>How long the end of a run waits for a first sign of an emulator, and for one that has been answering.</summary>
    private static readonly TimeSpan ShortGrace = TimeSpan.FromSeconds(1), LongGrace = TimeSpan.FromSeconds(10);

    private static readonly string[] Answers = [Topics.Offer, Topics.Delivery];

    private readonly LinkSettings settings;
    private readonly IOrderLog log;
    private readonly Topics topics;
    private readonly OutsideDesk? desk;

    /// <summary>The DSOs that the desk gives their setpoints, and whose deliveries stand for an emulator's answer.</summary>
    private readonly HashSet<string> asked;

    private volatile RunStatus status;
    private volatile Batch? latest;
    private BrokerConnection connection = null!;

    private Conversation(LinkSettings settings, IOrderLog log, Range published, OutsideDesk? desk)
    {
        (this.desk, asked) = (desk, desk is null ? [] : [.. log.Outsiders]);
        var feedback = settings.Lockstep is { Feedback: true } lockstep ? lockstep : null;
        (this.settings, this.log, topics) = (settings, log, Topics.For(settings.Prefix, log.Scenario));
        status = new RunStatus(log.RunId, log.Scenario, RunStatus.Starting, log.Time) { Feedback = feedback is not null };
        Replies = new ReplyBox(log.RunId, log.Dsos, topics, published, settings.Note)
        {
            FeedsBack = feedback is null ? null : dso => feedback.Dsos.Count == 0 || feedback.Dsos.Contains(dso),
        };
    }

    public ReplyBox Replies { get; }

    public int Reconnects => connection.Reconnects;

    /// <summary>Fails when the broker has stayed away for too long.</summary>
    public Task Kept => connection.Kept;

    /// <param name="settings">The broker and the format.</param>
    /// <param name="log">The run.</param>
    /// <param name="clientId">The same for every process of a live run, so that a resume finds the measurements queued for
    /// it.</param>
    /// <param name="resumed">Whether an earlier process may have had that id.</param>
    /// <param name="published">The periods that an earlier process may have published, the end excluded.</param>
    /// <param name="outside">What asks the external DSOs of a live run; null if there are none.</param>
    /// <param name="cancellation">Stops the start.</param>
    public static async Task<Conversation> OpenAsync(
        LinkSettings settings, IOrderLog log, string clientId, bool resumed, Range published,
        (OutsideDesk Desk, OutsideRun Run)? outside, CancellationToken cancellation)
    {
        var talk = new Conversation(settings, log, published, outside?.Desk);
        if (!settings.Broker!.Address.Embedded)
        {
            var resuming = published.End.Value > published.Start.Value;
            await new RetainedSweep(talk.topics).RunAsync(settings, talk.status, log.Dsos, resuming, cancellation);
            if (resumed)
            {
                await Backlog.TakeAsync(settings.Broker, clientId, talk.Receive, cancellation);
            }
        }

        string[] leaves = [Topics.Measurement, Topics.Ack, .. outside is null ? [] : Answers];
        var role = new ClientRole(clientId)
        {
            KeepsSession = true,
            Filters = [.. leaves.Select(talk.topics.OfEveryDso)],
            Receive = talk.Receive,
            Will = (talk.status with { State = RunStatus.Lost }).ToMessage(talk.topics),
            Restore = talk.Standing,
        };

        // An offer that is too long must come, so that it can be refused.
        role = outside is null ? role : role with { MaxPacketBytes = BoundedChannel.MaxPacketBytes };
        talk.connection = await BrokerConnection.OpenAsync(settings.Broker, role, settings.Note, cancellation);
        outside?.Desk.Open(outside.Value.Run, talk.topics, talk.connection);
        return talk;
    }

    public Task AnnounceAsync(string state, CancellationToken cancellation)
    {
        status = status with { State = state };
        return connection.PublishAsync([status.ToMessage(topics)], cancellation);
    }

    public async Task<Batch> PrepareAsync(int period, CancellationToken cancellation)
    {
        List<MqttApplicationMessage> setpoints = [], details = [];
        List<string> addressed = [];
        var time = log.Time.TimeOf(period);
        var all = await log.ReadAsync(period, cancellation);
        foreach (var orders in all)
        {
            var (dso, setpoint, units, failure) = asked.Contains(orders.Dso) ? orders with { Setpoint = null } : orders;
            var stamp = new Stamp(log.RunId, period, time, dso);
            if (setpoint is { } point)
            {
                setpoints.Add(
                    Payload.Message(topics.Of(dso, Topics.Setpoint), settings.Format.Point(stamp, point), retain: true));
                if (units is not null)
                {
                    details.Add(Payload.Message(
                        topics.Of(dso, Topics.Units), settings.Format.Units(stamp, point.V, units, orders.Taps), retain: true));
                }
            }

            if (setpoint is not null && (units is not null || failure is null))
            {
                addressed.Add(dso);
            }

            if (failure is not null)
            {
                details.Add(Payload.Message(topics.Of(dso, Topics.Failure), JsonFormat.Failure(stamp, failure), retain: false));
            }
        }

        return new Batch(period, setpoints, details, addressed)
        {
            SentAhead = all.Count(orders => orders.Setpoint is not null && asked.Contains(orders.Dso)),
        };
    }

    /// <summary>
    /// Returns when the broker has confirmed the whole period. Only then may the next go out, which keeps the order.
    /// </summary>
    public async Task SendAsync(Batch batch, CancellationToken cancellation)
    {
        await (desk?.Sending ?? Task.CompletedTask).WaitAsync(cancellation);
        latest = batch;
        Replies.Open(batch.Period);
        await connection.PublishAsync([.. batch.Setpoints, .. batch.Details], cancellation);
    }

    /// <summary>Waits for the emulators' answers. Time in which the broker is away does not count against them.</summary>
    /// <exception cref="EnvironmentException">One stayed silent.</exception>
    public async Task AwaitAnswersAsync(Batch batch, Lockstep lockstep, CancellationToken cancellation)
    {
        var silent = lockstep.Dsos.Count == 0 ? batch.Addressed.ToList() : [.. batch.Addressed.Intersect(lockstep.Dsos)];
        var (waiting, reconnects) = (Stopwatch.StartNew(), Reconnects);
        while (true)
        {
            var news = Replies.News.Value;
            silent.RemoveAll(dso => Replies.HasAnswered(dso, batch.Period));
            if (silent.Count == 0)
            {
                return;
            }

            if (!connection.IsUp || reconnects != Reconnects)
            {
                (waiting, reconnects) = (Stopwatch.StartNew(), Reconnects);
            }
            else if (waiting.Elapsed >= lockstep.Timeout)
            {
                var names = string.Join(", ", silent.Take(20)) + (silent.Count > 20 ? $" and {silent.Count - 20} more" : "");
                throw new EnvironmentException(
                    $"No emulator of {names} acknowledged period {batch.Period} within {lockstep.Timeout.TotalSeconds} s. "
                    + $"An answer belongs on {topics.Of(silent[0], Topics.Measurement)} or {topics.Of(silent[0], Topics.Ack)}. "
                    + "Start the emulator, raise --lockstep-timeout, or name the DSOs that have one with --lockstep-dso.");
            }

            await NewsAsync(news, TimeSpan.FromMilliseconds(100), cancellation);
        }
    }

    /// <summary>Gives the measurements of the last periods time to come, for as long as they keep coming.</summary>
    public async Task LingerAsync(CancellationToken cancellation)
    {
        while (latest is { } last)
        {
            var news = Replies.News.Value;
            var owed = last.Addressed.Any(dso => Replies.Owes(dso, last.Period));
            if (last.Addressed.All(dso => Replies.HasMeasured(dso, last.Period))
                || !await NewsAsync(news, owed ? LongGrace : ShortGrace, cancellation))
            {
                return;
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (status.State == RunStatus.Finished)
        {
            await connection.LeaveAsync();
        }
        else if (connection.IsUp)
        {
            using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(2));
            await AnnounceAsync(RunStatus.Stopped, limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        await connection.DisposeAsync();
    }

    /// <summary>
    /// What a broker that lost its memory needs again. Only the newest period, so that periods never run backwards.
    /// </summary>
    private List<MqttApplicationMessage> Standing() =>
        latest is { } batch ? [status.ToMessage(topics), .. batch.Setpoints, .. batch.Details] : [status.ToMessage(topics)];

    private void Receive(MqttApplicationMessage message)
    {
        if (desk is not null && Answers.Contains(message.Topic[(message.Topic.LastIndexOf('/') + 1)..]))
        {
            desk.Receive(message);
        }
        else
        {
            Replies.Receive(message);
        }
    }

    private async Task<bool> NewsAsync(int seen, TimeSpan limit, CancellationToken cancellation)
    {
        using var wait = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        wait.CancelAfter(limit);
        await Replies.News.ReachedAsync(seen + 1, wait.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
        return Replies.News.Value > seen;
    }
}
