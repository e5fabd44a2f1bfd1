using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Consensus;

/// <summary>What a DSO keeps from one round for the next, and from a period's last round for the next period.</summary>
/// <param name="Guidance">What it answered.</param>
/// <param name="Point">Its answer, which is all that it sends.</param>
/// <param name="Outputs">The dispatch behind that, by unit.</param>
internal sealed record FeederMemory(Guidance Guidance, PccPoint Point, IReadOnlyList<Power> Outputs)
{
    private const int Head = Guidance.Length + 3;

    /// <summary>Null for no numbers.</summary>
    public static FeederMemory? FromNumbers(IReadOnlyList<double> numbers) => numbers.Count == 0 ? null : new(
        Guidance.FromNumbers(numbers),
        numbers.PointAt(Guidance.Length),
        [.. numbers.Skip(Head).Chunk(2).Select(pair => new Power(pair[0], pair[1]))]);

    public double[] ToNumbers() =>
        [.. Guidance.ToNumbers(), .. Axes.ToNumbers(Point), .. Outputs.SelectMany(output => new[] { output.PMw, output.QMvar })];
}

/// <param name="Memory">What to keep, with the point to send; null when the DSO has none.</param>
/// <param name="Failure">Why it has none. It names nothing inside the feeder, so others may see it.</param>
/// <param name="FallbackSolves">1 if the fast solver handed the round's one solve to IPOPT.</param>
internal sealed record FeederAnswer(FeederMemory? Memory, string? Failure, int FallbackSolves);

/// <summary>A DSO's step of ADMM. The result depends on the arguments alone.</summary>
internal static class FeederStep
{
    private const string Empty = "Its region is empty: no dispatch holds the feeder's limits at any allowed PCC voltage.";

    /// <summary>
    /// The last point becomes the setpoint, so it holds the limits as a dispatch does. But it must be nearer to the optimum:
    /// under a light penalty, a gain of 1e-9 moves it by more than the tolerance, and the rounds would circle on that noise.
    /// </summary>
    private static readonly Accuracy Exact = Accuracy.Dispatch with { Gain = 1e-13 };

    /// <param name="feeder">Its feeder in this period.</param>
    /// <param name="guidance">What the TSO answered in the last round; null in a period's first.</param>
    /// <param name="memory">From its last answer, which in a first round is the last period's; null to start cold.</param>
    /// <param name="settings">The scheme's keys.</param>
    /// <param name="kind">The solver.</param>
    /// <param name="cancellation">Stops IPOPT.</param>
    public static FeederAnswer Solve(
        Feeder feeder, Guidance? guidance, FeederMemory? memory, AdmmSettings settings, SolverKind kind,
        CancellationToken cancellation)
    {
        var asked = guidance ?? Guidance.First(memory?.Guidance, settings);
        feeder = feeder.HeldAt(TapStep.Positions(feeder, asked, null, round: 0, cancellation));
        var ipopt = new IpoptRegionSolver(feeder, cancellation);
        var fast = kind == SolverKind.Ipopt ? null : new FastRegionSolver(new ReducedModel(feeder), ipopt);
        if (fast is not null)
        {
            fast.Solver.Accuracy = Exact;

            // The last round's dispatch keeps the rounds at one local optimum. The last period's may be outside today's limits.
            if (guidance is not null && memory is not null && !fast.Solver.Start(memory.Outputs, memory.Point.V))
            {
                fast.Reset();
            }
        }

        var found = fast?.Priced(asked.Prices, asked.Target, asked.Penalty);
        var fallbacks = fast?.Fallbacks ?? 0;
        if (found is null && fallbacks == 0)
        {
            // The fast solver's "infeasible" is a local verdict, and would cost the DSO its period.
            (found, fallbacks) = (ipopt.Priced(asked.Prices, asked.Target, asked.Penalty), fast is null ? 0 : 1);
        }

        return found is null
            ? new FeederAnswer(null, Empty, fallbacks)
            : new FeederAnswer(new FeederMemory(asked, found.Point, found.Outputs), null, fallbacks);
    }
}
