using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;

namespace FlexSim.Actors.Protocol;

/// <summary>Tap changers and ladders to and from their stored form, without loss.</summary>
internal static class TapMapping
{
    public static TapChangerData ToData(this TapChanger tap)
    {
        var data = new TapChangerData
        {
            Name = tap.Name,
            Branch = tap.Branch,
            MinPosition = tap.MinPosition,
            MaxPosition = tap.MaxPosition,
            Position = tap.Position,
            NeutralPosition = tap.NeutralPosition,
            StepPercent = tap.StepPercent,
            AtToEnd = tap.Side == TapSide.To,
            TapRatio = { Column(at => at.Ratio) },
            ShiftDeg = { Column(at => at.ShiftDeg) },
            ResistancePu = { Column(at => at.SeriesPu.Real) },
            ReactancePu = { Column(at => at.SeriesPu.Imaginary) },
            ConductancePu = { Column(at => at.ShuntPu.Real) },
            ChargingPu = { Column(at => at.ShuntPu.Imaginary) },
        };
        if (tap.StepsPerPeriod is { } steps)
        {
            data.StepsPerPeriod = steps;
        }

        return data;

        IEnumerable<double> Column(Func<TapSetting, double> of) =>
            tap.Settings.Select(of).Take(tap.Settings.All(at => of(at) == of(tap.Settings[0])) ? 1 : tap.Settings.Count);
    }

    public static TapChanger ToModel(this TapChangerData tap)
    {
        return new TapChanger(tap.Name, tap.Branch)
        {
            MinPosition = tap.MinPosition,
            MaxPosition = tap.MaxPosition,
            Position = tap.Position,
            NeutralPosition = tap.NeutralPosition,
            StepPercent = tap.StepPercent,
            Side = tap.AtToEnd ? TapSide.To : TapSide.From,
            StepsPerPeriod = tap.HasStepsPerPeriod ? tap.StepsPerPeriod : null,
            Settings = [.. Enumerable.Range(0, tap.MaxPosition - tap.MinPosition + 1).Select(k => new TapSetting(
                At(tap.TapRatio, k), At(tap.ShiftDeg, k), new(At(tap.ResistancePu, k), At(tap.ReactancePu, k)),
                new(At(tap.ConductancePu, k), At(tap.ChargingPu, k))))],
        };

        static double At(IReadOnlyList<double> column, int k) => column[column.Count == 1 ? 0 : k];
    }

    public static LadderData ToData(this OfferLadder ladder) => new()
    {
        Ratios = { ladder.Ratios },
        Resting = ladder.Resting,
        MinInnerPu = ladder.Inner.Min,
        MaxInnerPu = ladder.Inner.Max,
        MinPu = ladder.Outer.Min,
        MaxPu = ladder.Outer.Max,
    };

    public static OfferLadder ToModel(this LadderData ladder) =>
        new([.. ladder.Ratios], ladder.Resting, (ladder.MinInnerPu, ladder.MaxInnerPu), (ladder.MinPu, ladder.MaxPu));
}
