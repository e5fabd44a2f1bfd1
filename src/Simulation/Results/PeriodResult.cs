using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Results;

/// <summary>One period of a run. Costs are cost per hour × the step; a figure that the period did not give is null.</summary>
public sealed class PeriodResult
{
    private readonly Round round;

    internal PeriodResult(EventLog log, Round round)
    {
        this.round = round;
        Time = round.Time.ToDateTimeOffset();
        Dsos = [.. round.Dsos.Select(dso => new DsoResult(dso))];
        Dispatch = [.. UnitDispatch.Of(log, round)];
    }

    /// <summary>Its number, counted from 0.</summary>
    public int Period => round.Period;

    /// <summary>When it starts.</summary>
    public DateTimeOffset Time { get; }

    /// <summary><c>ok</c> for a feasible period, and otherwise the word in <c>periods.csv</c>.</summary>
    public string Status => round.Status;

    /// <summary>Why it failed, and because of whom.</summary>
    public string? Cause => round.Cause;

    /// <summary>The TSO's generators plus the true cost of every DSO's dispatch.</summary>
    public double? CoordinatedCost => round.CoordinatedCost;

    /// <summary>The optimum of the merged grid.</summary>
    public double? CentralizedCost => round.CentralizedCost;

    /// <summary>The cost without coordination.</summary>
    public double? BaselineCost => round.BaselineCost;

    /// <summary>By how much the coordinated cost exceeds the centralized one.</summary>
    public double? GapPercent => round.GapPercent;

    /// <summary>How many rounds of a message up and one down it took.</summary>
    public int Rounds => round.Rounds;

    /// <summary>How long they took on the links, in simulated time.</summary>
    public double LinkSeconds => round.LinkSeconds;

    /// <summary>Each DSO's offer and setpoint, in the scenario's order.</summary>
    public IReadOnlyList<DsoResult> Dsos { get; }

    /// <summary>The TSO's generators, then each DSO's units.</summary>
    public IReadOnlyList<UnitDispatch> Dispatch { get; }
}

/// <summary>One DSO's part in a period. What did not happen is null.</summary>
public sealed class DsoResult
{
    private readonly DsoRound dso;

    internal DsoResult(DsoRound dso) => this.dso = dso;

    /// <summary>The DSO's name.</summary>
    public string Name => dso.Name;

    /// <summary><c>ok</c> if it delivered its setpoint, and otherwise the word in <c>setpoints.csv</c>.</summary>
    public string Status => dso.Status;

    /// <summary>The offer that it sent.</summary>
    public Offer? Offer => field ??= dso.Offer?.ToModel();

    /// <summary>What the TSO asked of its PCC.</summary>
    public PccPoint? Setpoint => dso.Setpoint?.Point.ToModel();

    /// <summary>What its own power flow gave there.</summary>
    public PccPoint? Delivered => dso.Delivered?.ToModel();

    /// <summary>What an emulator measured there.</summary>
    public PccPoint? Measured => dso.Measured?.ToModel();

    /// <summary>The nodal price of active power at its PCC.</summary>
    public double? PricePerMwh => dso.Setpoint?.PricePerMwh;

    /// <summary>What the TSO pays it for active and reactive power; negative when it pays the TSO.</summary>
    public double? Payment => dso.Payment;
}
