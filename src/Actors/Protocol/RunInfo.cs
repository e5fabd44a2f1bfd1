namespace FlexSim.Actors.Protocol;

internal sealed partial class RunInfo
{
    public double StepHours => StepMs / 3_600_000.0;
}
