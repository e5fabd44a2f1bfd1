namespace FlexSim.Models.Grids;

/// <summary>Active and reactive power; positive when a unit feeds into its bus.</summary>
/// <param name="PMw">Active power.</param>
/// <param name="QMvar">Reactive power.</param>
public readonly record struct Power(double PMw, double QMvar)
{
    internal Power Plus(Power other) => new(PMw + other.PMw, QMvar + other.QMvar);

    internal Power Times(double factor) => new(PMw * factor, QMvar * factor);
}
