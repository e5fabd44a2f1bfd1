using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>Elements that stand for simpler ones: motors, wards, extended wards and DC lines.</summary>
internal sealed class Equivalents(Net net, Nodes nodes, double baseMva, bool asFeeder)
{
    /// <summary>The branches to the extended wards' inner buses.</summary>
    public List<Branch> Branches { get; } = [];

    /// <summary>The gens at those buses and at the ends of DC lines.</summary>
    public List<Element> Sources { get; } = [];

    public Equivalents Read()
    {
        Live("motor").ForEach(AddMotor);
        Live("ward").ForEach(AddWard);
        Live("xward").ForEach(AddWard);
        Live("xward").ForEach(asFeeder ? AddSourceAsLoad : AddSource);
        Live("dcline").ForEach(AddDcLine);
        return this;

        List<Element> Live(string table) => net[table].FindAll(element => element.InService);
    }

    private void AddMotor(Element motor)
    {
        var pMw = motor.Number("pn_mech_mw") * (motor.Optional("loading_percent") ?? 100)
            / motor.Positive("efficiency_percent", 100) * (motor.Optional("scaling") ?? 1);
        var (bus, cosine) = (nodes.At(motor), motor.Positive("cos_phi"));
        if (cosine > 1)
        {
            motor.Error($"has cos_phi {cosine}.", "Give a power factor of at most 1.");
        }

        nodes.Set(bus.WithLoad(new Power(pMw, Math.Abs(pMw) * Math.Tan(Math.Acos(cosine)))));
    }

    private void AddWard(Element ward)
    {
        var bus = nodes.At(ward);
        nodes.Set(bus.WithInjection(new Power(-ward.Number("ps_mw"), -ward.Number("qs_mvar")))
            .WithShunt(new Complex(ward.Number("pz_mw"), ward.Number("qz_mvar"))));
    }

    /// <summary>An extended ward holds vm_pu behind its impedance, without active power.</summary>
    private void AddSource(Element ward)
    {
        var bus = nodes.At(ward);
        var inner = nodes.AddInner($"{ward.Title} source", bus.BaseKv, bus.InService);
        var impedancePu = new Complex(ward.Number("r_ohm"), ward.Number("x_ohm")) * baseMva / (bus.BaseKv * bus.BaseKv);
        if (impedancePu == 0)
        {
            ward.Error($"has no impedance.", "Give it a reactance.");
        }

        Branches.Add(new Branch(bus.Number, inner.Number)
        {
            Name = ward.Name,
            ResistancePu = impedancePu.Real,
            ReactancePu = impedancePu.Imaginary,
        });
        Sources.Add(ward.Part(
            "gen", "source", ("bus", inner.Number), ("p_mw", 0), ("vm_pu", ward.Positive("vm_pu")), ("controllable", false),
            ("slack_weight", ward.Optional("slack_weight"))));
    }

    /// <summary>
    /// Nothing holds a voltage in a feeder. With Δ = E − v, that source draws p = r·Δ²/x² and q = −v·Δ/x − r²·Δ²/2x³: exactly
    /// for r = 0, and otherwise up to terms in Δ³. Both are quadratic in v, like a voltage-dependent load.
    /// </summary>
    private void AddSourceAsLoad(Element ward)
    {
        var bus = nodes.At(ward);
        double e = ward.Positive("vm_pu"), r = ward.Number("r_ohm") / (bus.BaseKv * bus.BaseKv),
            x = ward.Number("x_ohm") / (bus.BaseKv * bus.BaseKv);
        if (x == 0 || Math.Abs(r) > Math.Abs(x))
        {
            ward.Error($"has no more reactance than resistance, which is not modelled in a feeder.", "Replace it by a ward.");
            return;
        }

        var (bend, slope) = (new Complex(r / (x * x), -r * r / (2 * x * x * x)), new Complex(0, 1 / x));
        var (constant, current) = (bend * e * e, -e * (2 * bend + slope));
        nodes.Set(bus.WithInjection(new Power(-constant.Real, -constant.Imaginary)).WithShunt(bend + slope) with
        {
            FixedCurrentLoad = bus.FixedCurrentLoad.Plus(new Power(current.Real, current.Imaginary)),
        });
    }

    /// <summary>Its power is a schedule. Only the converters' reactive power is free, within their limits.</summary>
    private void AddDcLine(Element line)
    {
        var sentMw = line.Number("p_mw");
        var arrivingMw = Math.Abs(sentMw) * (1 - (line.Optional("loss_percent") ?? 0) / 100) - (line.Optional("loss_mw") ?? 0);
        foreach (var (end, pMw) in
            new[] { ("from", sentMw >= 0 ? -sentMw : arrivingMw), ("to", sentMw >= 0 ? arrivingMw : sentMw) })
        {
            double? least = line.Optional($"min_q_{end}_mvar"), most = line.Optional($"max_q_{end}_mvar");
            Sources.Add(line.Part(
                "gen", end, ("bus", nodes.At(line, $"{end}_bus").Number), ("vm_pu", line.Positive($"vm_{end}_pu")),
                ("p_mw", pMw), ("min_p_mw", pMw), ("max_p_mw", pMw), ("min_q_mvar", least), ("max_q_mvar", most),
                ("controllable", !asFeeder || least + most is not null)));
        }
    }
}
