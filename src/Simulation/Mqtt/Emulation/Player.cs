using System.Security.Cryptography;
using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Runtime;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Mqtt.Messages;
using Google.Protobuf;

namespace FlexSim.Simulation.Mqtt.Emulation;

/// <summary>
/// Plays an external DSO in one run, with the very steps that a run takes for its own. Its stores and last offers exist nowhere
/// else, so it writes the last few periods to a file before it answers, and goes on from there if it is started again.
/// </summary>
internal sealed class Player
{
    private static readonly FailureData Passed = new() { Kind = FailureKind.Clearing, Cause = "No setpoint came." };

    private readonly EmulatorSettings settings;
    private readonly ByteString inputs;
    private readonly string path;

    /// <summary>An event that only marks the first period, then those of the last few.</summary>
    private readonly List<Event> facts;

    private DsoState state;

    /// <exception cref="InputException">The file that an earlier process left is damaged, or is of other inputs.</exception>
    public Player(EmulatorSettings settings, RunStatus live, Question first)
    {
        var (dso, time) = (settings.Feeder.Dso, live.Time);
        var plan = settings.Feeder.Plan(time, forRun: true).Drawn(first.Seed, dso);
        (this.settings, inputs) = (settings, ByteString.CopyFrom(SHA256.HashData(plan.ToData().ToByteArray())));

        // The run's id came over the broker, so only its hash reaches a path.
        var name = Convert.ToHexStringLower(SHA256.HashData(System.Text.Encoding.UTF8.GetBytes($"{live.Run}/{dso}")), 0, 12);
        path = Path.Combine(settings.StateFolder, $"dso-{name}.state");
        facts = File.Exists(path) ? Load() : [new Event { Period = first.Period }];
        if (facts is [{ Period: > 0 }])
        {
            settings.Note($"Joining run {live.Run} in period {first.Period}, with the units in their initial state.");
        }

        var run = new RunInfo
        {
            RunId = live.Run,
            Seed = first.Seed,
            StepMs = (long)Math.Round(time.Step.TotalMilliseconds),
            Periods = time.Periods,
            FirstPeriod = facts[0].Period,
            Rebalances = true,
        };
        state = facts.Skip(1).Aggregate(DsoState.Before(run, dso, plan, plan.InitialStates, run.FirstPeriod), DsoRules.Evolve);
    }

    public string Run => state.Run.RunId;

    /// <summary>A period that it has offered in gets that offer again. Null for one that is past without any.</summary>
    public OutsideOffer? Offer(int period, CancellationToken cancellation)
    {
        CatchUp(period);
        if (period == state.Period && state.Answer is null)
        {
            Store(DsoSolves.Answer(state, SchemeCatalog.Make(null).Dso, null, settings.Threads, cancellation, settings.Note));
        }

        return state.Periods.GetValueOrDefault(period)?.Answer is { } answer ? new(answer.Offer, answer.Absence?.Cause) : null;
    }

    /// <summary>Likewise for a setpoint.</summary>
    public OutsideDelivery? Deliver(int period, SetpointData setpoint, CancellationToken cancellation)
    {
        CatchUp(period);
        if (period == state.Period)
        {
            var message = new Exchange { Period = period, Dso = state.Name, Setpoint = setpoint };
            Store(DsoDispatch.Follow(state, message, cancellation, settings.Note));
        }

        return state.Periods.GetValueOrDefault(period) is { Delivery.Delivery: { } delivery, Dispatched: { } done }
            ? new(delivery, done.CostPerHour.Sum() * state.Run.StepHours, done.Failure?.Cause)
            : null;
    }

    /// <summary>Its run has finished.</summary>
    public void Forget() => File.Delete(path);

    /// <summary>The periods that ended without a setpoint for it.</summary>
    private void CatchUp(int period)
    {
        while (state.Period < period)
        {
            Fold(DsoDispatch.StandBy(state, Passed));
        }
    }

    private void Fold(IReadOnlyList<Event> step)
    {
        state = step.Aggregate(state, DsoRules.Evolve);
        facts.AddRange(step);
        facts.RemoveAll(old => old.FactCase != Event.FactOneofCase.None && old.Period < state.Period - 1 - RunInfo.Memory);
    }

    private void Store(IReadOnlyList<Event> step)
    {
        Fold(step);
        var digest = new Digest { Events = { facts }, Checksum = inputs };
        digest.Seal = Chain.SealOf(digest);
        Directory.CreateDirectory(settings.StateFolder);
        AtomicFile.Write(path, digest.ToByteArray());
    }

    private List<Event> Load()
    {
        Digest? digest = null;
        try
        {
            digest = Digest.Parser.ParseFrom(File.ReadAllBytes(path));
        }
        catch (InvalidProtocolBufferException)
        {
            // Told below.
        }

        var sound = digest is not null && digest.Seal == Chain.SealOf(digest);
        return sound && digest!.Checksum == inputs ? [.. digest.Events] : throw new InputException(
            path,
            0,
            sound ? "This DSO began the run with other inputs." : "This DSO's saved state is damaged.",
            $"{(sound ? "Give the same ones, or delete" : "Delete")} this file to go on from the units' initial state.");
    }
}
