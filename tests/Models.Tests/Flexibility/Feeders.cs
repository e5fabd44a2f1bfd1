using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Offers;
using FlexSim.Models.Operation;
using FlexSim.Models.PowerFlow;

namespace FlexSim.Models.Tests.Flexibility;

/// <summary>Variations of the random feeders, and their Newton power flow.</summary>
internal static class Feeders
{
    /// <summary>
    /// Two loops, a tap, a phase shift, charging, shunts, an angle limit, an open branch and a unit on the PCC bus.
    /// </summary>
    public static Feeder Rich(int seed)
    {
        var plain = RandomGrids.Feeder(seed, 24, 5)
            .WithBuses(bus => bus.Number % 5 == 1 ? bus with { ShuntMw = 0.02, ShuntMvar = 0.1 } : bus);
        var tie = new Branch(7, 20) { ResistancePu = 0.08, ReactancePu = 0.06, RatingMva = 2, MinAngleDeg = -5, MaxAngleDeg = 6 };
        Branch[] branches =
        [
            plain.Grid.Branches[0] with { TapRatio = 0.98, ShiftDeg = 0.3, ConductancePu = 0.001 },
            .. plain.Grid.Branches.Skip(1).Select(branch => branch with { ChargingPu = 0.001 }),
            tie,
            tie with { FromBus = 14, ToBus = 1, TapRatio = 1.01, ShiftDeg = -0.2, ReactancePu = 0.3 },
            tie with { FromBus = 3, ToBus = 24, InService = false },
        ];
        return new Feeder(plain.Grid with { Branches = branches }, [plain.Units[0] with { Bus = 1 }, .. plain.Units.Skip(1)]);
    }

    public static Feeder WithBuses(this Feeder feeder, Func<Bus, Bus> change) =>
        feeder with { Grid = feeder.Grid with { Buses = [.. feeder.Grid.Buses.Select(change)] } };

    public static Feeder WithBranches(this Feeder feeder, Func<Branch, Branch> change) =>
        feeder with { Grid = feeder.Grid with { Branches = [.. feeder.Grid.Branches.Select(change)] } };

    public static Feeder WithCapability(this Feeder feeder, Capability capability) =>
        feeder with { Units = [.. feeder.Units.Select(unit => unit with { Capability = capability })] };

    public static Feeder WithPccVoltage(this Feeder feeder, double minPu, double maxPu) =>
        feeder.WithBuses(bus => bus.Type == BusType.Reference ? bus with { MinVoltagePu = minPu, MaxVoltagePu = maxPu } : bus);

    public static (GridState State, PccPoint Point) Flow(this Feeder feeder, IReadOnlyList<Power> outputs, double voltagePu)
    {
        var flow = NewtonPowerFlow.Solve(feeder.Grid with { Buses = FeederFlow.Buses(feeder, outputs, voltagePu, 0) });
        Assert.True(flow.Converged);
        var (p, q) = FeederFlow.Export(feeder, outputs, flow.State);
        return (flow.State, new PccPoint(p, q, voltagePu));
    }

    public static OfferResult Make(this Feeder feeder, OfferSettings? settings = null, int threads = 1) =>
        OfferMaker.Make(feeder, settings ?? new OfferSettings(), seed: 1, threads, default);

    public static OfferEvaluation Evaluate(this Feeder feeder, Offer offer, int count) =>
        OfferEvaluation.Of(feeder, offer, count, seed: 2, threads: 1, default);
}
