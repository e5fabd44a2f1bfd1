using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>
/// What feeds or draws power. External grids, gens and controllable elements become generators; the rest is added to its bus.
/// pandapower counts a load's, a store's and a shunt's power as drawn.
/// </summary>
internal sealed class Plant(Net net, Nodes nodes, Costs costs, Options options, bool asFeeder)
{
    private readonly List<(Element Source, Generator Generator)> made = [];
    private readonly PowerLimits limits = new(options, asFeeder);

    /// <summary>The generators with the rows that they come from. Those that take a bus's balance come first.</summary>
    public List<(Element Source, Generator Generator)> Read(List<Element> equivalents)
    {
        foreach (var source in net["ext_grid"].Where(grid => grid.InService)
            .Concat(net["gen"].OrderByDescending(gen => gen.Flag("slack") == true)))
        {
            AddVoltageSource(source);
        }

        foreach (var element in net["sgen"].Concat(net["storage"]).Concat(net["load"]))
        {
            AddInjection(element, element.Table == "sgen" ? 1 : -1);
        }

        equivalents.ForEach(AddVoltageSource);
        net["shunt"].Where(shunt => shunt.InService).ToList().ForEach(AddShunt);
        limits.WarnOfStandIns();
        var names = UniqueNames.Of([.. made.Select(entry => (entry.Source.Name, entry.Generator.Name))]);
        return [.. made.Zip(names, (entry, name) =>
            (entry.Source, entry.Generator with { Name = name, VoltagePu = nodes.At(entry.Source).VoltagePu }))];
    }

    public static FlowDuty DutyOf(Element element) =>
        element.Table == "ext_grid" ? FlowDuty.Slack
        : element.Table != "gen" ? FlowDuty.Fixed
        : element.Flag("slack") == true ? FlowDuty.Slack : FlowDuty.Voltage;

    private static void RefuseCapabilityCurve(Element element)
    {
        if (element.InService && element.Flag("reactive_capability_curve") == true)
        {
            element.Error(
                $"has a reactive capability curve, which is not modelled.", "Switch it off and give min_q_mvar and max_q_mvar.");
        }
    }

    private void AddVoltageSource(Element source)
    {
        var (bus, output) = (nodes.At(source), limits.Scheduled(source, 1));
        var slack = DutyOf(source) == FlowDuty.Slack;
        var controllable =
            source.Flag("controllable") ?? (source.Table == "gen" && (slack || limits.Settles(source, "max_p_mw")));
        var reactive = PowerLimits.Of(source, "q_mvar", 1, PowerLimits.None);
        if (asFeeder && slack && bus.Type == BusType.Reference)
        {
            return;
        }

        if (asFeeder && !slack && !controllable)
        {
            if (source.InService)
            {
                source.Warn($"is not controllable, so in a feeder it does not hold its voltage.",
                    "It feeds in p_mw with as little q as its limits allow.");
                AddFixed(bus, output with { QMvar = Math.Clamp(0, reactive.Min, Math.Max(reactive.Min, reactive.Max)) });
            }

            return;
        }

        if (source.InService && bus.InService)
        {
            HoldVoltage(source, bus, slack, pinned: !controllable && !asFeeder);
        }

        // An external grid's flag concerns its voltage alone. A gen's also fixes its p, even that of a slack.
        var active = source.Table == "gen" && !controllable ? (output.PMw, output.PMw)
            : slack ? PowerLimits.Of(source, "p_mw", 1, PowerLimits.None) : ActiveRange(source, 1, output);
        Add(source, 1, output, active, reactive);
    }

    /// <summary>As in pandapower's OPF, a source that is not controllable pins its bus's voltage.</summary>
    private void HoldVoltage(Element source, Bus bus, bool slack, bool pinned)
    {
        var voltage = source.Positive("vm_pu");
        if (bus.Type != BusType.Load && Math.Abs(bus.VoltagePu - voltage) > 1e-5)
        {
            source.Error($"holds {voltage} pu at bus {bus.Number}, where another source holds {bus.VoltagePu} pu.",
                "Give them the same vm_pu.");
        }

        nodes.Set(bus with
        {
            Type = slack || bus.Type == BusType.Reference ? BusType.Reference : BusType.Generator,
            VoltagePu = voltage,
            AngleDeg = options.Angles ? source.Optional("va_degree") ?? bus.AngleDeg : 0,
            MinVoltagePu = pinned ? voltage : bus.MinVoltagePu,
            MaxVoltagePu = pinned ? voltage : bus.MaxVoltagePu,
        });
    }

    private void AddInjection(Element element, int sign)
    {
        var (bus, output) = (nodes.At(element), limits.Scheduled(element, sign));
        if (element.Flag("controllable") == true)
        {
            Add(element, sign, output, ActiveRange(element, sign, output),
                limits.Flexible(element, "q_mvar", sign, (output.QMvar, output.QMvar)));
            if (element.InService && "iz".Any(kind => Share(element, kind, new Power(1, 1)) != default))
            {
                element.Error($"is controllable and depends on voltage, which is not modelled.", "Switch off one of the two.");
            }
        }
        else if (element is { InService: true, Table: "load" })
        {
            var drawn = output.Times(-1);
            nodes.Set(bus.WithLoad(drawn, Share(element, 'i', drawn), Share(element, 'z', drawn)));
        }
        else if (element.InService)
        {
            if (options.SgenReactiveLimits)
            {
                RefuseCapabilityCurve(element);
            }

            AddFixed(bus, output);
        }
    }

    /// <summary>
    /// The part of a load that is a constant current ('i') or impedance ('z'). pandapower 2 has one share for p and q.
    /// </summary>
    private Power Share(Element load, char kind, Power drawn)
    {
        return new Power(drawn.PMw * Of("p"), drawn.QMvar * Of("q"));

        double Of(string power) => !options.VoltageDependentLoads ? 0
            : (load.Optional($"const_{kind}_{power}_percent") ?? load.Optional($"const_{kind}_percent") ?? 0) / 100;
    }

    private (double Min, double Max) ActiveRange(Element element, int sign, Power output) =>
        limits.Flexible(element, "p_mw", sign, (Math.Min(0, output.PMw), Math.Max(0, output.PMw)));

    private void AddFixed(Bus bus, Power output) => nodes.Set(bus.WithInjection(output));

    private void Add(Element element, int sign, Power output, (double Min, double Max) active, (double Min, double Max) reactive)
    {
        RefuseCapabilityCurve(element);
        made.Add((element, new Generator(element.MadeName, nodes.At(element).Number)
        {
            PMw = output.PMw,
            QMvar = output.QMvar,
            MinPMw = active.Min,
            MaxPMw = active.Max,
            MinQMvar = reactive.Min,
            MaxQMvar = reactive.Max,
            ActiveCost = costs.Of(element, 'p', sign),
            ReactiveCost = costs.Of(element, 'q', sign),
            InService = element.InService,
        }));
    }

    /// <summary>Its power is given per step, at its own rated voltage.</summary>
    private void AddShunt(Element shunt)
    {
        if (shunt.Flag("step_dependency_table") == true)
        {
            shunt.Error($"takes its values from a step characteristic, which is not modelled.",
                "Write the present values into its row and switch that off.");
        }

        var bus = nodes.At(shunt);
        var scale = (shunt.Optional("step") ?? 1) * Math.Pow(bus.BaseKv / shunt.Positive("vn_kv", bus.BaseKv), 2);
        nodes.AddShunt(bus.Number, new Complex(shunt.Optional("p_mw") ?? 0, shunt.Number("q_mvar")) * scale);
    }
}
