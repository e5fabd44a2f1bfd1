using FlexSim.Models.Grids;
using FlexSim.Models.Planning;

namespace FlexSim.Simulation.Mqtt.Emulation;

/// <summary>
/// The energy in an emulated feeder's stores, by the efficiencies and drains in its own file. It is known only to an emulator
/// that has heard of every period from the first on.
/// </summary>
internal sealed class EmulatedStores(DsoPlan plan, double stepHours)
{
    /// <summary>An order may pass what a store can give by this much, which is the solvers' rounding.</summary>
    private const double RoundingMw = 1e-4;

    private IReadOnlyList<double>? before;

    /// <summary>The last period that has passed.</summary>
    private int last = -1;

    /// <summary>By unit, after the last period; null if that is not known.</summary>
    public IReadOnlyList<double>? StoredMwh { get; private set; } = plan.InitialStates.StoredMwh;

    /// <summary>What the units give for their orders: a full store takes nothing, and an empty one gives nothing.</summary>
    public IReadOnlyList<Power> Follow(int period, IReadOnlyList<Power> orders)
    {
        (before, last) = (period == last ? before : period == last + 1 ? StoredMwh : null, period);
        if (before is not { } start)
        {
            StoredMwh = null;
            return orders;
        }

        Power[] outputs =
            [.. orders.Select((order, k) => plan.Units[k].Storage?.Range(period, start[k], stepHours) is var (min, max)
            ? order with { PMw = Math.Clamp(order.PMw, min - RoundingMw, max + RoundingMw) }
            : order)];
        StoredMwh = [.. plan.Units.Select((unit, k) => unit.Storage?.After(period, start[k], outputs[k].PMw, stepHours) ?? 0)];
        return outputs;
    }

    /// <summary>A period has failed. If it brought no orders, the stores only drain.</summary>
    public void StandBy(int period)
    {
        if (period == last + 1)
        {
            Follow(period, new Power[plan.Units.Count]);
        }
    }
}
