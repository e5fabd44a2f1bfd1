using System.Buffers;
using System.Text.Json;
using System.Threading.Channels;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.Mqtt.Publishing;
using MQTTnet;

namespace FlexSim.Simulation.Mqtt.Emulation;

/// <summary>
/// Follows one DSO's unit setpoints and answers each with a measurement or, if the run asks for offers, plays that DSO.
/// It reads only that DSO's topics and the status.
/// </summary>
internal sealed class Emulator(EmulatorSettings settings)
{
    private static readonly string[] Leaves = [Topics.Setpoint, Topics.Units, Topics.Request, Topics.Failure];

    private readonly Channel<(string Topic, byte[] Payload)> inbox = Channel.CreateUnbounded<(string, byte[])>();

    /// <summary>By the root of their topics, the scenarios heard of.</summary>
    private readonly Dictionary<string, Heard> scenarios = [];
    private (string Run, EmulatedFeeder Feeder)? loaded;
    private Player? player;
    private BrokerConnection connection = null!;

    public EmulatorReport Report { get; private set; } = new(settings.Feeder.Dso);

    private string Dso => settings.Feeder.Dso;

    /// <summary>Returns when the run that it followed has finished.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        var topics = Topics.For(settings.Prefix, settings.Scenario);
        var role = new ClientRole(ClientRole.NewId())
        {
            KeepsSession = true,
            MaxPacketBytes = BoundedChannel.MaxPacketBytes,
            Filters = [topics.Status, .. Leaves.Select(leaf => topics.Of(Dso, leaf))],
            Receive = Receive,
        };
        Task<BrokerConnection> Open() => BrokerConnection.OpenAsync(settings.Broker, role, settings.Note, cancellation);
        var opening = settings.WaitForBroker ? BrokerConnection.RetryAsync(settings.Broker, Open, cancellation) : Open();
        await using var opened = connection = await opening;
        _ = connection.Kept.ContinueWith(kept => inbox.Writer.TryComplete(kept.Exception?.InnerException), TaskScheduler.Default);
        settings.Note($"Following {topics.Of(Dso, Topics.Units)} and {Topics.Request} at {settings.Broker.Address}.");
        try
        {
            await foreach (var (topic, payload) in inbox.Reader.ReadAllAsync(cancellation))
            {
                if (await HandleAsync(topic, new ReadOnlySequence<byte>(payload), cancellation) && !settings.KeepRunning)
                {
                    return;
                }
            }
        }
        finally
        {
            await connection.LeaveAsync();
        }
    }

    private static UnitSetpoints ReadUnits(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? VillasFormat.ReadUnits(json) : JsonFormat.ReadUnits(json);

    private static Reply ReadSetpoint(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? VillasFormat.ReadReplies(json, true).Single() : JsonFormat.ReadReply(json, true);

    private void Receive(MqttApplicationMessage message) => inbox.Writer.TryWrite((message.Topic, message.Payload.ToArray()));

    /// <returns>Whether the run has finished.</returns>
    private async Task<bool> HandleAsync(string topic, ReadOnlySequence<byte> payload, CancellationToken cancellation)
    {
        // The levels after the prefix are SCENARIO/status or SCENARIO/DSO/LEAF.
        var levels = topic[(settings.Prefix.Length + 1)..].Split('/');
        var topics = new Topics($"{settings.Prefix}/{levels[0]}");
        var heard = scenarios.TryGetValue(topics.Root, out var known) ? known : scenarios[topics.Root] = new Heard();
        if (payload.IsEmpty)
        {
            // A new run has cleared what an old one left.
            heard.Units = null;
        }
        else if (levels.Length == 2 && RunStatus.TryRead(payload) is { } status)
        {
            if (status.State == RunStatus.Finished && player?.Run == status.Run)
            {
                player.Forget();
            }

            if (Hear(heard, status))
            {
                return true;
            }
        }
        else if (levels is [_, _, Topics.Request or Topics.Setpoint] && OutsideFormat.TryReadQuestion(payload) is { } question)
        {
            // One that cannot be answered now comes again.
            if (heard.Status is { State: RunStatus.Running } asking && asking.Run == question.Run
                && question.Period < asking.Time.Periods)
            {
                await PlayAsync(topics, heard, asking, question, cancellation);
            }
        }
        else if (levels is [_, _, Topics.Failure]
            && Payload.TryRead(payload, json => JsonFormat.ReadReply(json, false)) is { } failed)
        {
            if (heard.Status is { } run && run.Run == failed.Run && failed.Period < run.Time.Periods && player?.Run != run.Run)
            {
                FeederOf(run).Stores.StandBy(failed.Period);
            }
        }
        else if (levels is [_, _, Topics.Setpoint] && Payload.TryRead(payload, ReadSetpoint) is { } setpoint)
        {
            heard.Setpoint = setpoint;
        }
        else if (levels is [_, _, Topics.Units] && Payload.TryRead(payload, ReadUnits) is { } units)
        {
            heard.Units = units;
        }
        else
        {
            Report = Report with { Dropped = Report.Dropped + 1 };
        }

        // Unit setpoints count only while their run is live.
        if (heard is { Units: { } waiting, Status: { State: RunStatus.Running } live }
            && (waiting.Run ?? live.Run) == live.Run && waiting.Period < live.Time.Periods)
        {
            heard.Units = null;
            await AnswerAsync(topics, heard, live, waiting, cancellation);
        }

        return false;
    }

    /// <returns>Whether the status ends the run that was followed.</returns>
    private bool Hear(Heard heard, RunStatus status)
    {
        var before = heard.Status;
        heard.Status = status;
        if (status.State == RunStatus.Starting || (before is not null && before.Run != status.Run))
        {
            heard.Units = null;
        }

        heard.LastPeriod = before?.Run == status.Run && before.State != RunStatus.Finished ? heard.LastPeriod : null;
        var followed = heard.LastPeriod is not null;
        if (followed && status.State is RunStatus.Stopped or RunStatus.Lost)
        {
            settings.Note($"Run {status.Run} is {status.State}. Waiting for it to go on.");
        }

        if (status.State == RunStatus.Finished && !followed && before is { State: RunStatus.Running })
        {
            settings.Note(
                $"Run {status.Run} of '{status.Scenario}' has finished with no unit setpoints for '{Dso}'. Check --dso.");
            return Report.Run is null && !scenarios.Values.Any(other => other.Status?.State == RunStatus.Running);
        }

        return followed && status.State == RunStatus.Finished;
    }

    private async Task AnswerAsync(
        Topics topics, Heard heard, RunStatus live, UnitSetpoints units, CancellationToken cancellation)
    {
        var feeder = FeederOf(live);
        var stamp = new Stamp(live.Run, units.Period, live.Time.TimeOf(units.Period), Dso);
        var measured = feeder.Measure(units);
        var format = settings.Format ?? (units.Run is null ? VillasFormat.Instance : JsonFormat.Instance);

        // A repeat is answered again, since the first answer may have been lost with the broker.
        await connection.PublishAsync(
            [
                measured is { } point
                    ? Payload.Message(topics.Of(Dso, Topics.Measurement), Measurement(point), retain: false)
                    : Payload.Message(topics.Of(Dso, Topics.Ack), JsonFormat.Ack(stamp), retain: false),
            ],
            cancellation);
        var stores = feeder.Readings.Where(unit => unit.HasStoredMwh).ToList();
        Report = Report with { StoredMwh = stores.Count == 0 ? null : stores.Sum(unit => unit.StoredMwh) };
        if (live.Feedback && feeder.Stores.StoredMwh is null && heard.LastPeriod is null)
        {
            settings.Note($"Joining in period {units.Period}, so the stores' energy is not known and is not reported.");
        }

        Count(heard, stamp, measured, heard.Setpoint?.Period == units.Period ? heard.Setpoint.Measured : null);

        // A run without feedback takes only short measurements.
        byte[] Measurement(PccPoint point) =>
            format is JsonFormat && JsonFormat.Measurement(stamp, point, feeder.Readings) is var whole
            && (live.Feedback || whole.Length <= ReplyBox.MaxPayloadBytes) ? whole : format.Point(stamp, point);
    }

    private async Task PlayAsync(Topics topics, Heard heard, RunStatus live, Question question, CancellationToken cancellation)
    {
        player = player?.Run == live.Run ? player : new Player(settings, live, question);
        var stamp = new Stamp(live.Run, question.Period, live.Time.TimeOf(question.Period), Dso);
        if (question.Setpoint is not { } setpoint)
        {
            if (player.Offer(question.Period, cancellation) is { } offer)
            {
                await PublishAsync(Topics.Offer, OutsideFormat.Offer(stamp, offer));
                heard.LastPeriod ??= question.Period - 1;
            }
        }
        else if (player.Deliver(question.Period, setpoint, cancellation) is { } done)
        {
            await PublishAsync(Topics.Delivery, OutsideFormat.Delivery(stamp, done));
            Count(heard, stamp, done.Delivery?.Point?.ToModel(), setpoint.Point.ToModel());
        }

        Task PublishAsync(string leaf, byte[] answer) =>
            connection.PublishAsync([Payload.Message(topics.Of(Dso, leaf), answer, retain: false)], cancellation);
    }

    private EmulatedFeeder FeederOf(RunStatus live) =>
        (loaded = loaded?.Run == live.Run ? loaded : (live.Run, settings.Feeder.Load(live.Time))).Value.Feeder;

    private void Count(Heard heard, Stamp stamp, PccPoint? measured, PccPoint? setpoint)
    {
        if (heard.LastPeriod >= stamp.Period)
        {
            return;
        }

        heard.LastPeriod = stamp.Period;
        var off = measured - setpoint ?? default;
        Report = Report with
        {
            Run = stamp.Run,
            Periods = Report.Periods + 1,
            FailedPeriods = Report.FailedPeriods + (measured is null ? 1 : 0),
            MaxDeviationMw = Math.Max(Report.MaxDeviationMw, Math.Abs(off.P)),
            MaxDeviationMvar = Math.Max(Report.MaxDeviationMvar, Math.Abs(off.Q)),
        };
        settings.Answered(stamp, measured);
    }

    /// <summary>The newest messages of one scenario.</summary>
    private sealed class Heard
    {
        public RunStatus? Status { get; set; }

        public Reply? Setpoint { get; set; }

        /// <summary>Not answered yet.</summary>
        public UnitSetpoints? Units { get; set; }

        /// <summary>The newest period answered in its current run.</summary>
        public int? LastPeriod { get; set; }
    }
}
