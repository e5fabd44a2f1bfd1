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

    internal double CostPerHour(IReadOnlyList<Power> outputs) =>
        Units.Zip(outputs, (unit, output) => unit.CostPerHour(output)).Sum();
}
