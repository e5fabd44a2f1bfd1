using System.Buffers;
using System.Text.Json;
using System.Threading.Channels;
using FlexSim.Simulation.Mqtt.Brokers;
using FlexSim.Simulation.Mqtt.Messages;
using MQTTnet;

namespace FlexSim.Simulation.Mqtt.Emulation;

/// <summary>
/// Follows one DSO's unit setpoints and answers each with a measurement. It reads only that DSO's topics and the status.
/// </summary>
internal sealed class Emulator(EmulatorSettings settings)
{
    private readonly Channel<(string Topic, byte[] Payload)> inbox = Channel.CreateUnbounded<(string, byte[])>();

    /// <summary>By the root of their topics, the scenarios heard of.</summary>
    private readonly Dictionary<string, Heard> scenarios = [];
    private (string Run, EmulatedFeeder Feeder)? loaded;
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
            Filters = [topics.Status, topics.Of(Dso, Topics.Setpoint), topics.Of(Dso, Topics.Units)],
            Receive = Receive,
        };
        Task<BrokerConnection> Open() => BrokerConnection.OpenAsync(settings.Broker, role, settings.Note, cancellation);
        var opening = settings.WaitForBroker ? BrokerConnection.RetryAsync(settings.Broker, Open, cancellation) : Open();
        await using var opened = connection = await opening;
        _ = connection.Kept.ContinueWith(kept => inbox.Writer.TryComplete(kept.Exception?.InnerException), TaskScheduler.Default);
        settings.Note($"Following {topics.Of(Dso, Topics.Units)} at {settings.Broker.Address}.");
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
            if (Hear(heard, status))
            {
                return true;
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
        if (loaded?.Run != live.Run)
        {
            loaded = (live.Run, settings.Feeder.Load(live.Time));
        }

        var stamp = new Stamp(live.Run, units.Period, live.Time.TimeOf(units.Period), Dso);
        var measured = loaded.Value.Feeder.Measure(units);
        var format = settings.Format ?? (units.Run is null ? VillasFormat.Instance : JsonFormat.Instance);

        // A repeat is answered again, since the first answer may have been lost with the broker.
        await connection.PublishAsync(
            [
                measured is { } point
                    ? Payload.Message(topics.Of(Dso, Topics.Measurement), format.Point(stamp, point), retain: false)
                    : Payload.Message(topics.Of(Dso, Topics.Ack), JsonFormat.Ack(stamp), retain: false),
            ],
            cancellation);
        if (heard.LastPeriod >= units.Period)
        {
            return;
        }

        heard.LastPeriod = units.Period;
        var off = (heard.Setpoint?.Period == units.Period ? measured - heard.Setpoint.Measured : null) ?? default;
        Report = Report with
        {
            Run = live.Run,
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
