namespace FlexSim.Models.Grids;

/// <summary>A distribution grid in one period.</summary>
/// <param name="Grid">
/// The network, without generators. Its one reference bus is the point of common coupling (PCC) and has the PCC's
/// voltage limits. Every bus in service is connected to it.
/// </param>
/// <param name="Units">
/// The units. One that is out of service, or cut off from the PCC, can only give zero and costs nothing.
/// </param>
public sealed record Feeder(Grid Grid, IReadOnlyList<Unit> Units)
{
    /// <summary>The bus at which the feeder meets the transmission grid.</summary>
    public Bus Pcc => Grid.Buses.First(bus => bus.Type == BusType.Reference);

    /// <summary>
    /// The tap changers that may move in this period, each with its settings. The grid stands at their positions.
    /// </summary>
    internal IReadOnlyList<TapChanger> Taps { get; init; } = [];

    internal int[] TapPositions => [.. Taps.Select(tap => tap.Position)];

    /// <summary>With these tap changers, and their branches set to their positions.</summary>
    internal Feeder WithTaps(IReadOnlyList<TapChanger> taps)
    {
        if (taps.Count == 0)
        {
            return this;
        }

        Branch[] branches = [.. Grid.Branches];
        foreach (var tap in taps)
        {
            branches[tap.Branch] = tap.At(branches[tap.Branch], tap.Position);
        }

        return this with { Grid = Grid with { Branches = branches }, Taps = taps };
    }

    /// <summary>With its taps fixed at some positions, or without any where they stand.</summary>
    internal Feeder HeldAt(IReadOnlyList<int> positions) => Taps.Count == 0
        ? this
        : WithTaps([.. Taps.Zip(positions, (tap, position) => tap with { Position = position })]) with { Taps = [] };

    internal double CostPerHour(IReadOnlyList<Power> outputs) =>
        Units.Zip(outputs, (unit, output) => unit.CostPerHour(output)).Sum();

    internal double OwnCostPerHour(IReadOnlyList<Power> outputs) =>
        Units.Zip(outputs, (unit, output) => unit.OwnCostPerHour(output)).Sum();

    /// <summary>The worth that the stores gain. It steers decisions, and is no cost.</summary>
    internal double WorthPerHour(IReadOnlyList<Power> outputs) => OwnCostPerHour(outputs) - CostPerHour(outputs);

    internal Feeder WithUnits(Func<Unit, int, Unit> change) => this with { Units = [.. Units.Select(change)] };
}
