using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>
/// Lines, transformers, switches between buses, three-winding transformers and impedances, in this order and with the switches at
/// their ends applied.
/// </summary>
internal sealed class Branches(Net net, Nodes nodes, Options options, double baseMva, bool closeOpenBranches)
{
    /// <summary>What pandapower's converters write for a line without a rating.</summary>
    private const double UnlimitedKa = 99999;

    private readonly double frequencyHz = net.Positive("f_hz", 50);
    private readonly HashSet<(string Table, int Element, int Bus)> openEnds = [];
    private readonly Transformers transformers = new(net, options, baseMva);

    /// <summary>The tap changers of the transformers in service, once the branches are read.</summary>
    public List<TapChanger> TapChangers { get; } = [];

    public List<Branch> Read()
    {
        FindOpenEnds("l", "line", "from_bus", "to_bus");
        FindOpenEnds("t", "trafo", "hv_bus", "lv_bus");
        FindOpenEnds("t3", "trafo3w", "hv_bus", "mv_bus", "lv_bus");
        List<Branch> branches = [.. net["line"].Select(line => Connect(line, "from_bus", "to_bus", Line))];
        foreach (var trafo in net["trafo"])
        {
            branches.Add(Winding(trafo, 0, EndOf(trafo, "hv_bus"), EndOf(trafo, "lv_bus"), branches.Count));
        }

        branches.AddRange(net["switch"].Where(link => link.Text("et") == "b" && link.Optional("z_ohm") > 0)
            .Select(link => Connect(link, "bus", "element", Switch)));

        // The stubs come next, but depend on all the others.
        var first = branches.Count + nodes.Details.Carriers.Count;
        List<Branch> last =
        [
            .. net["trafo3w"].SelectMany((trafo, k) => ThreeWindings(trafo, first + 3 * k)),
            .. net["impedance"].Select(Impedance),
        ];
        return [.. branches, .. nodes.Stubs([.. branches, .. last]), .. last];
    }

    /// <summary>The share of its nameplate rating that a branch may carry, times the number of parallel ones.</summary>
    public static double RatingFactor(Element branch) => branch.Positive("df", 1) * branch.Positive("parallel", 1)
        * (branch.Optional("max_loading_percent") is > 0 and var percent ? percent / 100 : 1);

    private void FindOpenEnds(string type, string table, params string[] ends)
    {
        var elements = net[table].ToDictionary(element => element.Index);
        foreach (var link in net["switch"].Where(
            link => link.Text("et") == type && link.Flag("closed") == false && !closeOpenBranches))
        {
            var (element, bus) = (link.Reference("element"), link.Reference("bus"));
            if (!elements.TryGetValue(element, out var branch) || !ends.Any(end => branch.Reference(end) == bus))
            {
                link.Error($"opens {table} {element} at bus {bus}, but no such {table} ends there.",
                    "Correct or remove the switch.");
            }

            openEnds.Add((table, element, bus));
        }
    }

    private End EndOf(Element element, string column) =>
        new(nodes.At(element, column), openEnds.Contains((element.Table, element.Index, element.Reference(column))));

    private Branch Connect(Element element, string fromColumn, string toColumn, Func<Element, Bus, Bus, Branch> model) =>
        Connect(element, EndOf(element, fromColumn), EndOf(element, toColumn), model);

    private Branch Connect(Element element, End fromEnd, End toEnd, Func<Element, Bus, Bus, Branch> model)
    {
        Bus from = fromEnd.Bus, to = toEnd.Bus;
        if (!(element.InService && element.Flag("closed") != false) && !closeOpenBranches)
        {
            return new Branch(from.Number, to.Number) { Name = element.Name, ReactancePu = 1, InService = false };
        }

        var branch = model(element, from, to) with { Name = element.Name };
        if (branch is { ResistancePu: 0, ReactancePu: 0 })
        {
            element.Error($"has no impedance.", "Give it one, or replace it by a closed bus-bus switch.");
        }

        bool fromLive = fromEnd.IsLive, toLive = toEnd.IsLive;
        if (fromLive && toLive && from.Number != to.Number)
        {
            return branch;
        }

        // A branch that is open at one end still draws its charging or magnetising current at the other.
        var y = branch.Admittance();
        var neglected = options.NeglectOpenBranches && (fromEnd.IsOpen || toEnd.IsOpen);
        if ((fromLive || toLive) && !neglected && (element.Table == "line" || (from.InService && to.InService)))
        {
            var admittance = fromLive && toLive ? y.FromFrom + y.FromTo + y.ToFrom + y.ToTo
                : fromLive ? y.FromFrom - y.FromTo * y.ToFrom / y.ToTo
                : y.ToTo - y.ToFrom * y.FromTo / y.FromFrom;
            nodes.AddShunt(fromLive ? from.Number : to.Number, Complex.Conjugate(admittance) * baseMva);
        }

        return branch with { InService = false };
    }

    private Branch Winding(Element trafo, int winding, End hv, End lv, int place)
    {
        var branch = Connect(
            trafo, hv, lv, (_, from, to) => transformers.Read(trafo, winding, from, to, Transformers.Position(trafo)));
        if (branch.InService && transformers.Changer(trafo, winding, hv.Bus, lv.Bus, place) is { } changer)
        {
            TapChangers.Add(changer);
        }

        return branch;
    }

    private List<Branch> ThreeWindings(Element trafo, int place)
    {
        List<End> ends = [.. Transformers.Windings.Select(winding => EndOf(trafo, $"{winding}_bus"))];
        var live = (trafo.InService || closeOpenBranches) && ends.Exists(end => end.IsLive);
        var star = new End(nodes.AddInner($"{trafo.Title} star point", ends[0].Bus.BaseKv, live), IsOpen: false);
        if (live && options.LossSide(trafo) == "star")
        {
            nodes.AddShunt(star.Bus.Number, Transformers.StarLosses(trafo, star.Bus));
        }

        return [.. ends.Select((end, k) => Winding(trafo, k, k == 0 ? end : star, k == 0 ? star : end, place + k) with
        {
            Name = $"{trafo.Title} {Transformers.Windings[k]}",
        })];
    }

    /// <summary>Its values are per unit of its own sn_mva. Shunts that differ between its ends go to the buses.</summary>
    private Branch Impedance(Element link)
    {
        Complex atFrom = Value("gf", "bf"), atTo = Value("gt", "bt");
        var branch = Connect(link, "from_bus", "to_bus", (_, from, to) =>
        {
            if (link.Optional("rtf_pu") + link.Optional("xtf_pu") is not null && Value("rft", "xft") != Value("rtf", "xtf"))
            {
                link.Error($"differs between its two directions, which is not modelled.", "Give both the same r and x.");
            }

            var rebase = baseMva / link.Positive("sn_mva");
            var series = new Complex(link.Number("rft_pu"), link.Number("xft_pu")) * rebase;
            return new TapSetting(1, 0, series, atFrom == atTo ? 2 * atFrom / rebase : 0).On(new Branch(from.Number, to.Number));
        });
        if (branch.InService && atFrom != atTo)
        {
            nodes.AddShunt(branch.FromBus, Complex.Conjugate(atFrom) * link.Positive("sn_mva"));
            nodes.AddShunt(branch.ToBus, Complex.Conjugate(atTo) * link.Positive("sn_mva"));
        }

        return branch;

        Complex Value(string real, string imaginary) =>
            new(link.Optional($"{real}_pu") ?? 0, link.Optional($"{imaginary}_pu") ?? 0);
    }

    private Branch Line(Element line, Bus from, Bus to)
    {
        double baseOhm = from.BaseKv * from.BaseKv / baseMva, km = line.Positive("length_km"),
            parallel = line.Positive("parallel", 1);
        return new Branch(from.Number, to.Number)
        {
            ResistancePu = line.Number("r_ohm_per_km") * Warming(line) * km / parallel / baseOhm,
            ReactancePu = line.Number("x_ohm_per_km") * km / parallel / baseOhm,
            ChargingPu = 2 * Math.PI * frequencyHz * line.Number("c_nf_per_km") * 1e-9 * km * parallel * baseOhm,
            ConductancePu = (line.Optional("g_us_per_km") ?? 0) * 1e-6 * km * parallel * baseOhm,
            RatingMva = line.Optional("max_i_ka") is > 0 and < UnlimitedKa and var ka
                ? Math.Sqrt(3) * from.BaseKv * ka * RatingFactor(line)
                : double.PositiveInfinity,
        };
    }

    /// <summary>r / r₂₀ = 1 + α·(T − 20 °C).</summary>
    private double Warming(Element line) =>
        options.LineTemperature ? 1 + (line.Optional("alpha") ?? 0.004) * (line.Number("temperature_degree_celsius") - 20) : 1;

    private Branch Switch(Element link, Bus from, Bus to)
    {
        var reactancePu = link.Number("z_ohm") * baseMva / (from.BaseKv * from.BaseKv) / double.Hypot(1, options.SwitchRxRatio);
        var resistancePu = options.SwitchRxRatio * reactancePu;
        return new Branch(from.Number, to.Number) { ResistancePu = resistancePu, ReactancePu = reactancePu };
    }

    private readonly record struct End(Bus Bus, bool IsOpen)
    {
        public bool IsLive => Bus.InService && !IsOpen;
    }
}
