using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>Lines, then transformers, then switches that have an impedance, with the switches at their ends applied.</summary>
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
        List<Branch> branches =
        [
            .. net["line"].Select(line => Connect(line, "from_bus", "to_bus", (from, to) => Line(line, from, to))),
            .. net["trafo"].Select((trafo, k) => Transformer(trafo, net["line"].Count + k)),
            .. net["switch"].Where(link => link.Text("et") == "b" && link.Optional("z_ohm") > 0)
                .Select(link => Connect(link, "bus", "element", (from, to) => Switch(link, from, to))),
        ];
        return [.. branches, .. nodes.Stubs(branches)];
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

    private Branch Connect(Element element, string fromColumn, string toColumn, Func<Bus, Bus, Branch> model)
    {
        Bus from = nodes.At(element, fromColumn), to = nodes.At(element, toColumn);
        if (!(element.InService && element.Flag("closed") != false) && !closeOpenBranches)
        {
            return new Branch(from.Number, to.Number) { ReactancePu = 1, InService = false };
        }

        var branch = model(from, to);
        if (branch is { ResistancePu: 0, ReactancePu: 0 })
        {
            element.Error($"has no impedance.", "Give it one, or replace it by a closed bus-bus switch.");
        }

        bool fromLive = from.InService && !IsOpen(fromColumn), toLive = to.InService && !IsOpen(toColumn);
        if (fromLive && toLive && from.Number != to.Number)
        {
            return branch;
        }

        // A branch that is open at one end still draws its charging or magnetising current at the other.
        var y = branch.Admittance();
        var neglected = options.NeglectOpenBranches && (IsOpen(fromColumn) || IsOpen(toColumn));
        if ((fromLive || toLive) && !neglected && (element.Table == "line" || (from.InService && to.InService)))
        {
            var admittance = fromLive && toLive ? y.FromFrom + y.FromTo + y.ToFrom + y.ToTo
                : fromLive ? y.FromFrom - y.FromTo * y.ToFrom / y.ToTo
                : y.ToTo - y.ToFrom * y.FromTo / y.FromFrom;
            nodes.AddShunt(fromLive ? from.Number : to.Number, Complex.Conjugate(admittance) * baseMva);
        }

        return branch with { InService = false };

        bool IsOpen(string column) => openEnds.Contains((element.Table, element.Index, element.Reference(column)));
    }

    private Branch Transformer(Element trafo, int place)
    {
        var branch =
            Connect(trafo, "hv_bus", "lv_bus", (hv, lv) => transformers.Read(trafo, 0, hv, lv, Transformers.Position(trafo)));
        if (branch.InService
            && transformers.Changer(trafo, 0, nodes.At(trafo, "hv_bus"), nodes.At(trafo, "lv_bus"), place) is { } changer)
        {
            TapChangers.Add(changer);
        }

        return branch;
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
}
