using System.Text.Json;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Models.Offers;
using FlexSim.Models.Operation;
using FlexSim.Models.PowerFlow;
using FlexSim.Models.Sampling;
using FlexSim.Simulation.Mqtt.Emulation;
using FlexSim.Simulation.Mqtt.Messages;

namespace FlexSim.Simulation.Tests.Taps;

public sealed class TapOperationTests
{
    private static readonly Power[] Sunny = [new(7, -1), new(1, 0)];

    [SkippableTheory]
    [InlineData("economic", "")]
    [InlineData("economic", "branch_limits: current\nratings_mva: {1: 4}")]
    [InlineData("safe", "pcc_voltage: 1.03")]
    public void Every_offered_point_is_delivered_at_its_whole_position(string method, string keys)
    {
        var feeder = Substation.Load($"[{Substation.Main}]", $"{Substation.Units}\n{keys}").Feeder;
        var settings = new OfferSettings { Method = Enum.Parse<OfferMethod>(method, ignoreCase: true) };
        var offer = OfferMaker.Make(feeder, settings, seed: 1, threads: 1, default).Offer!.ToData().ToModel();
        var (ladder, random) = (offer.Ladder!, new Random(1));

        Assert.InRange(ladder.Rungs.Count(), 6, 19);
        foreach (var rung in ladder.Rungs)
        {
            var byHand = Substation.Turned(feeder, 0, 1 + 0.015 * (rung - 9));
            foreach (var x in OfferedPoints.Inside(ladder.Rung(offer, rung), 40, random)
                .Where(x => ladder.Rung(offer, rung).Contains(x)).Take(2))
            {
                Assert.True(offer.Contains(x));
                Assert.Equal(DispatchStatus.Delivered, Dispatch.Solve(byHand, x, default).Status);
            }
        }

        var evaluation = OfferEvaluation.Of(feeder, offer, 400, seed: 2, threads: 1, default);
        Assert.Equal((400, 0), (evaluation.Points, evaluation.FalsePositives));
        Assert.InRange(evaluation.Recall, 0.75, 1);
    }

    [SkippableFact]
    public void A_regulator_down_the_line_is_held_in_the_offer_which_says_so()
    {
        var feeder = Substation.Load($"[{Substation.Main}, {{branch: 6, step_percent: 1, positions: [-5, 5]}}]").Feeder;
        var offer = OfferMaker.Make(feeder, new OfferSettings { Method = OfferMethod.Economic }, 1, 1, default).Offer!;
        var most = OfferedPoints.Inside(offer, 200, new Random(1)).Where(x => offer.Contains(x)).MaxBy(x => x.P);

        Assert.Contains("one position", offer.Note, StringComparison.Ordinal);
        Assert.Equal(DispatchStatus.Delivered, Dispatch.Solve(feeder, most, default).Status);

        // The solar park raises the far end, which a higher ratio before it brings down.
        Assert.InRange(new TapSearch(feeder, default).ForOffer(withLadder: true)[1], 1, 5);
    }

    [SkippableFact]
    public void A_dispatch_moves_only_when_it_must_and_no_further_than_its_steps()
    {
        var free = Substation.Load($"[{Substation.Main}]").Feeder;
        var slow =
            Substation.Load($"[{Substation.Main.Replace("}", ", steps_per_period: 1}", StringComparison.Ordinal)}]").Feeder;
        var (p, q) = Export(Substation.Turned(free, 0, 1.075), Sunny, 1.05);

        var (easy, far, short1) = (
            Dispatch.Solve(free, new(-1, -1, 1), default), Dispatch.Solve(free, new(p, q, 1.05), default),
            Dispatch.Solve(slow, new(p, q, 1.05), default));

        Assert.Equal((DispatchStatus.Delivered, 0), (easy.Status, easy.TapPositions[0]));
        Assert.Equal(DispatchStatus.Delivered, far.Status);
        Assert.InRange(far.TapPositions[0], 3, 6);
        Assert.Equal(p, Export(Substation.Turned(free, 0, 1 + 0.015 * far.TapPositions[0]), far.Outputs, 1.05).PMw, 1e-4);
        Assert.Equal((DispatchStatus.Shortfall, 1), (short1.Status, short1.TapPositions[0]));
    }

    [SkippableTheory]
    [InlineData(0.94)]
    [InlineData(1.0)]
    [InlineData(1.06)]
    public void A_plain_controller_holds_its_busbar_within_its_dead_band(double voltagePu)
    {
        var layout = new TapLayout(Substation.Load($"[{Substation.Main}]").Feeder);

        var shift = TapController.Settle(layout, Sunny, voltagePu, layout.Rest)[0];

        Assert.Equal(1, Flow(Substation.Turned(layout.Feeder, 0, 1 + 0.015 * shift), Sunny, voltagePu).VoltagePu[1], 0.6 * 0.016);
    }

    [SkippableFact]
    public void An_emulator_follows_the_positions_in_either_format_and_refuses_none()
    {
        var file = Substation.Load($"[{Substation.Main}]");
        var emulated = new EmulatedFeeder("dso.yaml", file.Plan, stepHours: 1);
        var stamp = new Stamp("run", 0, default, "a");
        UnitOrder[] units = [new("solar", 12, Sunny[0]), new("engine", 19, Sunny[1])];
        var expected = Export(Substation.Turned(file.Feeder, 0, 0.94), Sunny, 1.02);

        using var json = JsonDocument.Parse(JsonFormat.Instance.Units(stamp, 1.02, units, new TapOrder("main", 1, -4)));
        using var villas = JsonDocument.Parse(VillasFormat.Instance.Units(stamp, 1.02, units, new TapOrder("main", 1, -4)));

        Assert.Equal(expected.QMvar, emulated.Measure(JsonFormat.ReadUnits(json.RootElement))!.Value.Q, 1e-6);
        Assert.Equal(expected.QMvar, emulated.Measure(VillasFormat.ReadUnits(villas.RootElement))!.Value.Q, 1e-6);
        Assert.Throws<InputException>(() => emulated.Measure(JsonFormat.ReadUnits(json.RootElement) with { Taps = [] }));
    }

    private static GridState Flow(Feeder feeder, IReadOnlyList<Power> outputs, double voltagePu) =>
        NewtonPowerFlow.Solve(feeder.Grid with { Buses = FeederFlow.Buses(feeder, outputs, voltagePu, 0) }).State;

    private static Power Export(Feeder feeder, IReadOnlyList<Power> outputs, double voltagePu) =>
        FeederFlow.Export(feeder, outputs, Flow(feeder, outputs, voltagePu));
}
