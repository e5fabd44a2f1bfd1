using FlexSim.Models.Flexibility;

namespace FlexSim.Simulation.Mqtt.Messages;

/// <summary>One spelling of the payloads.</summary>
internal interface IPayloadFormat
{
    /// <summary>A setpoint or a measurement.</summary>
    byte[] Point(Stamp stamp, PccPoint point);

    byte[] Units(Stamp stamp, double voltagePu, IReadOnlyList<UnitOrder> units, params IReadOnlyList<TapOrder> taps);
}
