using FlexSim.Models.Optimization;
using FlexSim.Models.Planning;

namespace FlexSim.Models.Scheduling;

/// <summary>A store's bounds and drain in one period.</summary>
internal readonly record struct StorePeriod(double DrainMw, double LeastMwh, double MostMwh);

/// <summary>A store over some periods: one unit's, or a DSO's pool.</summary>
/// <param name="StartMwh">What it holds before them.</param>
/// <param name="Efficiency">The share kept each way.</param>
/// <param name="EndValuePerMwh">What its energy is worth after them.</param>
/// <param name="Periods">Its bounds and drain.</param>
internal sealed record StoreSpan(double StartMwh, double Efficiency, double EndValuePerMwh, IReadOnlyList<StorePeriod> Periods)
{
    /// <summary>The least energy at the end is for the needs beyond the span.</summary>
    public static StoreSpan Of(Storage store, PeriodRange span, double startMwh, double endMwh) => new(
        startMwh,
        store.Efficiency,
        store.ValuePerMwh?[span.Last] ?? 0,
        [
            .. span.Periods.Select(period => new StorePeriod(
                store.DrainMw?[period] ?? 0,
                Math.Min(store.CapacityMwh, Math.Max(store.LeastMwh(period), period == span.Last ? endMwh : 0)),
                store.CapacityMwh)),
        ]);
}

/// <summary>
/// A store's energy in a problem over several periods: (E − the E before)/h + d/η − η·c + drain = 0, where p = d − c. Needs are
/// soft, so that one that cannot be met leaves the problem a solution.
/// </summary>
internal sealed class StoreChain
{
    /// <summary>
    /// Throughput costs this share of an unmet need, so that c and d are not both above 0 where it makes no odds.
    /// </summary>
    private const double TieBreak = 1e-7;

    /// <summary>
    /// Below this share of the store's power, charging while it discharges is the interior-point method's noise.
    /// </summary>
    private const double Noise = 1e-4;

    private static readonly Block Balance = new(null, "energy balance", _ => "") { Penalty = double.PositiveInfinity };

    private readonly Problem problem;
    private readonly StoreSpan span;
    private readonly Step[] steps;
    private readonly double unitMw, stepHours;
    private readonly int[] energy, balances;
    private readonly (int Charge, int Discharge)?[] split;

    /// <param name="problem">The problem.</param>
    /// <param name="span">The store.</param>
    /// <param name="steps">Its output.</param>
    /// <param name="stepHours">A period's length.</param>
    /// <param name="unmetPerMwh">The penalty on energy that is lacking or left over.</param>
    /// <param name="forced">Whether other limits, such as a ramp, may keep it running when it is full or empty.</param>
    public StoreChain(Problem problem, StoreSpan span, Step[] steps, double stepHours, double unmetPerMwh, bool forced)
    {
        (this.problem, this.span, this.steps, this.stepHours) = (problem, span, steps, stepHours);
        (energy, balances, split) = (new int[steps.Length], new int[steps.Length], new (int, int)?[steps.Length]);

        // Powers count in units of the store's largest, and energies in hours of that.
        unitMw = steps.Max(step => Math.Max(step.MaxMw, -step.MinMw)) is > 0 and var largest ? largest : 1;
        foreach (var (t, (drainMw, leastMwh, mostMwh)) in span.Periods.Index())
        {
            energy[t] = problem.AddVariable(Math.Min(span.StartMwh, mostMwh) / unitMw, 0, mostMwh / unitMw);
            var row = balances[t] = problem.AddRow(Balance, t, 0, 0);
            problem.AddLinear(row, energy[t], 1 / stepHours);
            problem.AddConstant(row, (drainMw - (t == 0 ? span.StartMwh / stepHours : 0)) / unitMw);
            if (t > 0)
            {
                problem.AddLinear(row, energy[t - 1], -1 / stepHours);
            }

            AddOutput(t, TieBreak * unmetPerMwh);
            if (forced || drainMw > 0 || steps[t].MinMw > 0)
            {
                // Energy from nowhere would serve every later need too, so it is the dearer way out.
                AddSlack(row, -1, 2 * unmetPerMwh);
            }

            if (forced || steps[t].MaxMw < 0 || (t == 0 && span.StartMwh > mostMwh))
            {
                AddSlack(row, 1, unmetPerMwh);
            }

            if (leastMwh > 0)
            {
                var need = problem.AddRow(Balance, t, min: leastMwh / stepHours / unitMw);
                problem.AddLinear(need, energy[t], 1 / stepHours);
                AddSlack(need, 1, unmetPerMwh);
            }
        }

        problem.AddLinear(Problem.Objective, energy[^1], -span.EndValuePerMwh * unitMw / stepHours);
    }

    public double StoredMwh(int t, Solution solution) => unitMw * solution[energy[t]];

    /// <summary>The balance's multiplier: what one more MWh of drain in a period would cost.</summary>
    public double ValuePerMwh(int t, Solution solution) => solution.Multipliers[balances[t]] / unitMw;

    public double EndWorth(Solution solution) => span.EndValuePerMwh * StoredMwh(steps.Length - 1, solution);

    /// <summary>
    /// Gives one direction to each period that uses both, which pays at negative prices. The store charges while it would be
    /// behind the solution's energy and otherwise discharges, so it takes turns where the solution did both.
    /// </summary>
    /// <returns>How many periods it fixed.</returns>
    public int ChooseDirections(Solution solution)
    {
        var (count, aheadMwh) = (0, 0.0);
        foreach (var (t, pair) in split.Index())
        {
            if (pair is not var (charge, discharge) || Math.Min(solution[charge], solution[discharge]) <= Noise)
            {
                aheadMwh = 0;
                continue;
            }

            var (plannedMwh, limits) = (StoredMwh(t, solution), span.Periods[t]);
            var restingMwh = (t == 0 ? span.StartMwh : StoredMwh(t - 1, solution)) + aheadMwh - limits.DrainMw * stepHours;
            var charges = restingMwh < plannedMwh - Noise * unitMw * stepHours;
            var movedMwh = -stepHours * (charges ? steps[t].MinMw * span.Efficiency : steps[t].MaxMw / span.Efficiency);
            aheadMwh = Math.Clamp(restingMwh + movedMwh, Math.Min(limits.LeastMwh, limits.MostMwh), limits.MostMwh) - plannedMwh;
            problem.Narrow(charges ? discharge : charge, 0, 0);
            (split[t], count) = (null, count + 1);
        }

        return count;
    }

    private void AddOutput(int t, double wearPerMwh)
    {
        var (step, efficiency) = (steps[t], span.Efficiency);
        if (step.MinMw >= 0 || step.MaxMw <= 0 || efficiency == 1)
        {
            step.AddTo(problem, balances[t], (step.MaxMw <= 0 ? efficiency : 1 / efficiency) / unitMw);
            return;
        }

        var (charge, discharge) = (problem.AddVariable(0, min: 0), problem.AddVariable(0, min: 0));
        var net = problem.AddRow(Balance, t, 0, 0);
        step.AddTo(problem, net, 1 / unitMw);

        // At most, it could spend a part of the period on the one and the rest on the other.
        var shared = problem.AddRow(Balance, t, max: 1);
        foreach (var (variable, sign, loss, mostMw) in (ReadOnlySpan<(int, int, double, double)>)
            [(charge, -1, efficiency, -step.MinMw), (discharge, 1, 1 / efficiency, step.MaxMw)])
        {
            problem.AddLinear(net, variable, -sign);
            problem.AddLinear(balances[t], variable, sign * loss);
            problem.AddLinear(shared, variable, Math.Min(1 / Noise, unitMw / mostMw));
            problem.AddLinear(Problem.Objective, variable, wearPerMwh * unitMw);
        }

        split[t] = (charge, discharge);
    }

    private void AddSlack(int row, int sign, double perMwh)
    {
        var slack = problem.AddVariable(0, min: 0);
        problem.AddLinear(row, slack, sign);
        problem.AddLinear(Problem.Objective, slack, perMwh * unitMw);
    }
}
