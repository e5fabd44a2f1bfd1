using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Mqtt.Publishing;

/// <summary>Projects a log, live or recorded, onto what each DSO's emulator is told.</summary>
internal sealed class LoggedOrders(EventLog log) : IOrderLog
{
    private readonly RoundFollower rounds = new(log);

    public string RunId => log.Run.RunId;

    public string Scenario => log.Run.Scenario;

    public Timeline Time => log.Time;

    public IReadOnlyList<string> Dsos => log.Dsos;

    public IReadOnlyList<string> Outsiders { get; } = log.Outsiders;

    public bool HasDeadline { get; } = log.Run.HasOutsiders && log.Tso?.HasOfferDeadlineMs == true;

    /// <summary>The first period that the log does not hold.</summary>
    public int End()
    {
        var (low, high) = (log.Run.FirstPeriod, log.Run.Periods);
        while (low < high && !log.Finished)
        {
            var middle = (low + high) / 2;
            (low, high) = rounds.Read(middle) is null ? (low, middle) : (middle + 1, high);
        }

        return high;
    }

    public bool Holds(int period) => rounds.Read(period) is not null;

    public Task<IReadOnlyList<DsoOrders>> ReadAsync(int period, CancellationToken cancellation)
    {
        var round = rounds.Read(period)
            ?? throw log.Damage($"Period {period} is closed, but an operator's part of it is missing.");
        return Task.FromResult<IReadOnlyList<DsoOrders>>(
            [.. round.Dsos.Select(
                dso => new DsoOrders(dso.Name, dso.Setpoint?.Point.ToModel(), Units(dso), Cause(dso)) { Taps = Taps(dso) })]);
    }

    /// <summary>The TSO's own reason may name another DSO, and must not reach this one's topics.</summary>
    private static string? Cause(DsoRound dso) =>
        (dso.Failure ?? dso.NoOffer) is not { } failure ? dso.Deviation
        : failure.Operator == dso.Name ? failure.Cause : "The TSO could not clear the period.";

    private List<TapOrder> Taps(DsoRound dso) =>
        [.. log.Dso(dso.Name)?.Plan.Taps.Zip(dso.TapPositions, (tap, at) => new TapOrder(tap.Name, tap.Branch + 1, at)) ?? []];

    private List<UnitOrder>? Units(DsoRound dso) =>
        dso.Dispatched is { Delivered: not null } done && !Outsiders.Contains(dso.Name)
        ? [.. log.Dso(dso.Name)!.Plan.Units.Zip(
            done.Outputs(), (plan, output) => new UnitOrder(plan.Unit.Name, plan.Unit.Bus, output.Power))]
        : null;
}
