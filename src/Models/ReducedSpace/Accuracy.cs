namespace FlexSim.Models.ReducedSpace;

/// <summary>How exactly to solve, in the scale of the controls.</summary>
/// <param name="Violation">By how much a limit or a held axis may be missed.</param>
/// <param name="Gain">The improvement below which a step counts as the last.</param>
internal readonly record struct Accuracy(double Violation, double Gain)
{
    public static Accuracy Sampling => new(1e-6, 2e-5);

    /// <summary>For offers of pieces, which come within a hundred-thousandth of the boundary.</summary>
    public static Accuracy Pieces => new(2e-7, 1e-6);

    public static Accuracy Dispatch => new(1e-8, 1e-9);
}
