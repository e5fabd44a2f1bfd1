using System.Numerics;
using FlexSim.Models.Grids;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Tests.Flexibility;

namespace FlexSim.Models.Tests.ReducedSpace;

public class SweepFlowTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Theory, MemberData(nameof(Seeds))]
    public void Sweeps_from_the_last_solution_agree_with_Newton(int seed)
    {
        var (model, random) = (new ReducedModel(Feeders.Rich(seed)), new Random(seed));
        var flow = new SweepFlow(model.Network);
        flow.Reset();
        for (var draw = 0; draw < 5; draw++)
        {
            var u = Draw(model, random);
            Assert.True(Solve(model, flow, u));
            var (state, point) = model.Feeder.Flow(model.Outputs(u), u[model.Space.V] * ControlSpace.VoltageScale);

            Assert.All(model.Feeder.Grid.Buses.Index().Where(bus => bus.Item.InService), bus =>
            {
                var voltage = flow.Voltage(model.Network.NodeOf(bus.Item.Number));
                Assert.Equal(state.VoltagePu[bus.Index], voltage.Magnitude, 1e-7);
                Assert.Equal(state.AngleDeg[bus.Index], double.RadiansToDegrees(voltage.Phase), 1e-5);
            });
            Assert.Equal(point.P, flow.Export.Real * model.BaseMva, 1e-5);
            Assert.Equal(point.Q, flow.Export.Imaginary * model.BaseMva, 1e-5);
        }
    }

    [Theory, MemberData(nameof(Seeds))]
    public void Adjoint_gradients_agree_with_finite_differences(int seed)
    {
        const double Step = 1e-5;
        var model = new ReducedModel(Feeders.Rich(seed));
        var (flow, u, limits, width) =
            (new SweepFlow(model.Network), Draw(model, new Random(seed)), model.Limits, model.Space.Width);
        var (direction, gradients) = (new Complex(0.6, -0.8), new double[(limits.Count + 1) * width]);
        Assert.InRange(limits.ThermalCount, 1, limits.Branches.Length - 1);
        flow.Reset();
        Assert.True(Solve(model, flow, u));
        flow.Linearize();

        var sensitivities = new Sensitivities(model, flow);
        for (var limit = 0; limit < limits.Count; limit++)
        {
            sensitivities.OfLimit(limit, gradients, limit * width);
        }

        sensitivities.OfExport(direction, gradients, limits.Count * width);
        sensitivities.Flush();

        for (var control = 0; control <= model.Space.V; control++)
        {
            foreach (var (row, (above, below)) in Values(control, Step).Zip(Values(control, -Step)).Index())
            {
                var slope = (above - below) / (2 * Step);
                Assert.Equal(slope, gradients[row * width + control], 1e-5 * (1 + Math.Abs(slope)));
            }
        }

        double[] Values(int control, double step)
        {
            Assert.True(Solve(model, flow, [.. u.Select((value, k) => k == control ? value + step : value)]));
            var export = (flow.Export * Complex.Conjugate(direction)).Real * limits.PowerScale;
            return [.. Enumerable.Range(0, limits.Count).Select(limit => limits.Value(limit, flow)), export];
        }
    }

    [Fact]
    public void A_load_past_the_nose_has_no_solution()
    {
        var model = new ReducedModel(RandomGrids.Feeder(1, 20, 2).WithBuses(bus => bus with { LoadMw = 100 * bus.LoadMw }));
        var flow = new SweepFlow(model.Network);
        flow.Reset();

        Assert.False(Solve(model, flow, Draw(model, new Random(1))));
    }

    private static double[] Draw(ReducedModel model, Random random)
    {
        var u = new double[model.Space.Width];
        Power[] outputs =
            [.. model.Feeder.Units.Select(
                unit => ControlSpace.Within(unit.Capability, random.NextDouble(), random.NextDouble()))];
        model.SetOutputs(outputs, u);
        u[model.Space.V] = (0.95 + 0.1 * random.NextDouble()) / ControlSpace.VoltageScale;
        return u;
    }

    private static bool Solve(ReducedModel model, SweepFlow flow, double[] u)
    {
        model.FixedP.CopyTo(flow.P, 0);
        model.FixedQ.CopyTo(flow.Q, 0);
        foreach (var (unit, node) in model.Nodes.Index())
        {
            flow.P[node] += u[2 * unit] * model.ScaleMva / model.BaseMva;
            flow.Q[node] += u[2 * unit + 1] * model.ScaleMva / model.BaseMva;
        }

        return flow.Solve(u[model.Space.V] * ControlSpace.VoltageScale, 1e-13);
    }
}
