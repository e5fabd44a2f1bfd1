using FlexSim.Models.Grids;

namespace FlexSim.Models.PowerFlow;

/// <summary>
/// A power flow under the rules that its file stores. Reactive limits and a distributed slack are loops around Newton's method.
/// </summary>
internal sealed class CasePowerFlow
{
    /// <summary>Each round of sharing leaves only the change in losses to share, which is a few per cent of the last.</summary>
    private const int MaxSharingRounds = 100;

    private const double ToleranceMva = 1e-8;

    private readonly PowerFlowRules rules;
    private readonly Dictionary<int, int> index;
    private readonly List<int> running;

    /// <summary>What each generator is to give. A reference's p and a held voltage's q come from the solution.</summary>
    private readonly Power[] schedule;
    private readonly bool[] holdsVoltage;
    private Grid grid;
    private int iterations;

    private CasePowerFlow(Grid grid, PowerFlowRules rules)
    {
        (this.grid, this.rules, index) = (grid, rules, grid.IndexBuses());
        running = [.. Enumerable.Range(0, grid.Generators.Count)
            .Where(g => grid.Generators[g].InService && grid.Buses[BusOf(g)].InService)];
        schedule = [.. grid.Generators.Select(generator => new Power(generator.PMw, generator.QMvar))];
        holdsVoltage = [.. rules.Duties.Select(duty => duty != FlowDuty.Fixed)];
    }

    public static PowerFlowResult Solve(Grid grid, PowerFlowRules? rules) =>
        rules is null ? NewtonPowerFlow.Solve(grid) : new CasePowerFlow(grid, rules).WithinReactiveLimits();

    /// <summary>As in pandapower, a generator that has reached a limit stays there.</summary>
    private PowerFlowResult WithinReactiveLimits()
    {
        while (true)
        {
            var flow = rules.SlackWeights is { } weights ? WithSharedSlack(weights) : Newton();
            var past = running.Where(g => holdsVoltage[g] && rules.Duties[g] == FlowDuty.Voltage)
                .Select(g => (Generator: g, Wanted: flow.Outputs[g].QMvar, Allowed: Allowed(g, flow.Outputs[g].QMvar)))
                .Where(q => q.Wanted != q.Allowed).OrderByDescending(q => Math.Abs(q.Wanted - q.Allowed)).ToList();
            if (!flow.Converged || rules.ReactiveLimits == ReactiveLimits.Ignored || past.Count == 0)
            {
                return flow;
            }

            foreach (var (g, _, allowed) in past.Take(rules.ReactiveLimits == ReactiveLimits.WorstFirst ? 1 : past.Count))
            {
                (holdsVoltage[g], schedule[g]) = (false, schedule[g] with { QMvar = allowed });
            }
        }

        double Allowed(int g, double qMvar) => Math.Clamp(
            qMvar,
            grid.Generators[g].MinQMvar - rules.ReactiveMarginMvar,
            grid.Generators[g].MaxQMvar + rules.ReactiveMarginMvar);
    }

    /// <summary>
    /// p = scheduled p + weight · Δ, with one Δ for each island. Only an island's first reference bus keeps its angle, and Δ
    /// grows by what that bus gives beyond its schedule.
    /// </summary>
    private PowerFlowResult WithSharedSlack(IReadOnlyList<double> weights)
    {
        var island = grid.IslandOfBus();
        HashSet<int> referenced = [];
        grid = grid with
        {
            Buses = [.. grid.Buses.Select((bus, k) =>
                bus.Type == BusType.Reference && !referenced.Add(island[k]) ? bus with { Type = BusType.Generator } : bus)],
        };
        var groups = running.GroupBy(g => island[BusOf(g)]).ToList();

        // The first Δ leaves out the losses. One bus alone might be unable to take the whole balance.
        var demandMw = grid.Buses.Index().ToLookup(bus => island[bus.Index], bus => bus.Item.DemandMw + bus.Item.ShuntMw);
        var missingMw = groups.ConvertAll(group => demandMw[group.Key].Sum() - group.Sum(g => schedule[g].PMw));
        for (var round = 1; ; round++)
        {
            foreach (var (group, mw) in groups.Zip(missingMw))
            {
                var total = group.Sum(g => weights[g]);
                foreach (var g in group)
                {
                    schedule[g] = schedule[g] with { PMw = schedule[g].PMw + mw * weights[g] / total };
                }
            }

            var flow = Newton();
            missingMw = groups.ConvertAll(group => group.Sum(g => flow.Outputs[g].PMw - schedule[g].PMw));
            var worstMw = missingMw.Max(Math.Abs);

            // No balance is more exact than the mismatches that Newton's method leaves at the buses.
            if (!flow.Converged || worstMw <= ToleranceMva + flow.MismatchMva * grid.Buses.Count)
            {
                return flow;
            }

            if (round == MaxSharingRounds)
            {
                return flow with { Converged = false, MismatchMva = worstMw };
            }
        }
    }

    /// <summary>Solves with the generators that hold no voltage as fixed injections, and starts the next solve there.</summary>
    private PowerFlowResult Newton()
    {
        Bus[] buses = [.. grid.Buses];
        Generator[] generators = [.. grid.Generators];
        foreach (var g in running)
        {
            var (k, given) = (BusOf(g), holdsVoltage[g] ? default : schedule[g]);
            generators[g] = generators[g] with { PMw = schedule[g].PMw, InService = holdsVoltage[g] };
            buses[k] = buses[k] with
            {
                FixedInjectionMw = buses[k].FixedInjectionMw + given.PMw,
                FixedInjectionMvar = buses[k].FixedInjectionMvar + given.QMvar,
            };
        }

        var flow = NewtonPowerFlow.Solve(grid with { Buses = buses, Generators = generators });
        grid = grid with
        {
            Buses = [.. grid.Buses.Select((bus, k) =>
                bus.InService ? bus with { VoltagePu = flow.State.VoltagePu[k], AngleDeg = flow.State.AngleDeg[k] } : bus)],
        };
        Power[] outputs = [.. flow.Outputs];
        running.FindAll(g => !holdsVoltage[g]).ForEach(g => outputs[g] = schedule[g]);
        return flow with { Outputs = outputs, Iterations = iterations += flow.Iterations };
    }

    private int BusOf(int generator) => index[grid.Generators[generator].Bus];
}
