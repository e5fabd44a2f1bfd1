using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Taps;

public sealed class TapKeyTests
{
    [SkippableFact]
    public void A_position_multiplies_the_ratio_and_steps_bound_the_reach()
    {
        var file = Substation.Load("[{branch: [1, 2], step_percent: 1.5, positions: [-9, 9], position: 8, steps_per_period: 2}]");
        var layout = new TapLayout(file.Feeder);

        Assert.Empty(file.Warnings);
        Assert.Equal(1.12, file.Feeder.Grid.Branches[0].TapRatio, 1e-12);
        Assert.Equal(("tap 1", -2, 1), (file.Plan.Taps[0].Name, layout.Groups[0].Least, layout.Groups[0].Most));
        Assert.Equal(1.09 / 1.12, layout.Head!.Ratios[0], 1e-12);
    }

    [SkippableFact]
    public void The_cases_own_tap_changer_starts_at_the_files_position_and_only_scales_the_voltage()
    {
        using var folder = new TempFolder();
        var path = folder.Write("dso.yaml", "case: mv_oberrhein.json\npcc: 318\ntap_changers: case\n");
        var feeder = DsoFile.Load(path, [Repository.Shared("grids/pandapower")]).Feeder;

        Assert.Equal([-3], feeder.TapPositions);
        Assert.Equal(1 / (1 - 3 * 0.015), new TapLayout(feeder).Head!.Ratios[9], 1e-12);
    }

    [SkippableTheory]
    [InlineData("yes", "'tap_changers' is 'yes'")]
    [InlineData("case", "has no tap changers")]
    [InlineData("[{branch: 1, positions: [-9, 9]}]", "has no 'step_percent'")]
    [InlineData("[{branch: 99, step_percent: 1, positions: [-9, 9]}]", "'branch' is")]
    [InlineData("[{branch: 1, step_percent: 1, positions: 9}]", "not a range")]
    [InlineData("[{branch: 1, step_percent: 1, positions: [9, -9]}]", "not a range")]
    [InlineData("[{branch: 1, step_percent: 1, positions: [-9, 8.5]}]", "'positions' is")]
    [InlineData("[{branch: 1, step_percent: 1, positions: [-9, 9], position: 10}]", "'position' is")]
    [InlineData("[{branch: 1, step_percent: 0, positions: [-9, 9]}]", "by up to 0 %")]
    [InlineData("[{branch: 1, step_percent: 15, positions: [-9, 9]}]", "by up to 135 %")]
    [InlineData($"[{Substation.Main}, {Substation.Main}]", "Two tap changers are named")]
    [InlineData($"[{Substation.Main}, {{branch: 1, step_percent: 1, positions: [0, 1]}}]", "has two tap changers")]
    public void A_mistake_is_refused_with_its_line_and_cause(string taps, string cause)
    {
        var message = Assert.Throws<InputException>(() => Substation.Load(taps)).Message;

        Assert.Contains("dso.yaml:3:", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData("[{branch: 1, step_percent: 0.015, positions: [-9, 9]}]", "write 1.5")]
    [InlineData("[{branch: 6, step_percent: 1, positions: [-9, 9]}]", "one of its positions only")]
    public void A_doubtful_one_gets_a_warning(string taps, string words) =>
        Assert.Contains(words, Assert.Single(Substation.Load(taps).Warnings).ToString(), StringComparison.Ordinal);
}
