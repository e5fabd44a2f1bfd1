using System.Numerics;

namespace FlexSim.Models.Grids;

/// <summary>The end of a branch whose winding a tap changer acts on.</summary>
internal enum TapSide
{
    From,
    To,
}

/// <summary>The values of a branch that depend on its tap.</summary>
internal readonly record struct TapSetting(double Ratio, double ShiftDeg, Complex SeriesPu, Complex ShuntPu)
{
    public static TapSetting Of(Branch branch) => new(
        branch.TapRatio, branch.ShiftDeg, new(branch.ResistancePu, branch.ReactancePu),
        new(branch.ConductancePu, branch.ChargingPu));

    public Branch On(Branch branch) => branch with
    {
        TapRatio = Ratio,
        ShiftDeg = ShiftDeg,
        ResistancePu = SeriesPu.Real,
        ReactancePu = SeriesPu.Imaginary,
        ConductancePu = ShuntPu.Real,
        ChargingPu = ShuntPu.Imaginary,
    };
}

/// <summary>A tap changer with whole positions.</summary>
/// <param name="Name">Its name, unique in its grid.</param>
/// <param name="Branch">Its branch's place in <see cref="Grid.Branches"/>, from 0.</param>
internal sealed record TapChanger(string Name, int Branch)
{
    /// <summary>The most positions that one may have. Real ones have up to about a hundred.</summary>
    public const int MaxPositions = 1001;

    /// <summary>What one position adds to its winding's voltage; may be negative.</summary>
    public double StepPercent { get; init; }

    public int MinPosition { get; init; }

    public int MaxPosition { get; init; }

    /// <summary>Where it stands at the start: of the run in a plan, of the period in a feeder.</summary>
    public int Position { get; init; }

    public int NeutralPosition { get; init; }

    public TapSide Side { get; init; }

    /// <summary>How far it may move from one period to the next; null for freely.</summary>
    public int? StepsPerPeriod { get; init; }

    /// <summary>The lowest position that it can reach in one period.</summary>
    public int Lowest => Math.Max(MinPosition, Position - (StepsPerPeriod ?? MaxPositions));

    public int Highest => Math.Min(MaxPosition, Position + (StepsPerPeriod ?? MaxPositions));

    /// <summary>
    /// The branch at each position from <see cref="MinPosition"/> on, as its file's format defines it: with the shift and the
    /// impedance that follow the tap. Every tap changer from a file has it; empty for one that only scales its winding.
    /// </summary>
    public IReadOnlyList<TapSetting> Settings { get; init; } = [];

    /// <summary>The branch at a position within the range.</summary>
    /// <param name="branch">
    /// The branch at the neutral position. With <see cref="Settings"/> any position will do, such as the file's own.
    /// </param>
    /// <param name="position">The position.</param>
    public Branch At(Branch branch, int position)
    {
        if (Settings.Count > 0)
        {
            return Settings[position - MinPosition].On(branch);
        }

        // The impedance lies on the to side of the ideal transformer, so it follows the square of that winding's turns.
        var (turns, own) = (1 + (position - NeutralPosition) * StepPercent / 100, TapSetting.Of(branch));
        return Side == TapSide.From
            ? branch with { TapRatio = own.Ratio * turns }
            : new TapSetting(own.Ratio / turns, own.ShiftDeg, own.SeriesPu * turns * turns, own.ShuntPu / (turns * turns))
                .On(branch);
    }

    /// <summary>Fills <see cref="Settings"/> from the branch at each position.</summary>
    public TapChanger Tabulated(Func<int, Branch> branchAt) => this with
    {
        Settings = [.. Enumerable.Range(MinPosition, MaxPosition - MinPosition + 1).Select(k => TapSetting.Of(branchAt(k)))],
    };
}
