using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>
/// The buses, as elements are added to them. Buses that closed switches join are one node: one of them carries all the elements,
/// and the others keep their numbers as stubs without flow, so that they show the same voltage.
/// </summary>
internal sealed class Nodes
{
    private readonly Dictionary<int, Bus> buses;
    private readonly Dictionary<int, int> carrier = [];
    private readonly HashSet<int> inner = [];
    private int lastNumber;

    public Nodes(Net net, bool closeOpenBranches)
    {
        var places = Places.Of(net);
        buses = net["bus"].ToDictionary(
            bus => bus.Index, bus => ReadBus(bus) with { Place = places.TryGetValue(bus.Index, out var place) ? place : null });
        lastNumber = buses.Keys.Max();
        List<Branch> joints = [.. net["switch"]
            .Where(link => link.Text("et") == "b" && (link.Flag("closed") != false || closeOpenBranches)
                && !(link.Optional("z_ohm") > 0))
            .Select(link => new Branch(Own(link, "bus").Number, Own(link, "element").Number))];

        // The carrier is where a user would look: at the external grid, or else at a load.
        HashSet<int> supplied = BusesOf("ext_grid"), loaded = BusesOf("load");
        foreach (var node in new Grid(1, Buses, joints, []).Islands().Where(node => node.Count > 1))
        {
            var chosen = node.MaxBy(bus => supplied.Contains(bus.Number) ? 2 : loaded.Contains(bus.Number) ? 1 : 0)!;
            foreach (var stub in node.Where(bus => bus.Number != chosen.Number))
            {
                carrier[stub.Number] = chosen.Number;
            }
        }

        SetVoltageLimits(net);

        HashSet<int> BusesOf(string table) =>
            [.. net[table].Where(element => element.InService).Select(element => Own(element, "bus").Number)];
    }

    public IReadOnlyList<Bus> Buses => [.. buses.Values];

    public CaseDetails Details => new() { InnerBuses = inner, Carriers = carrier };

    /// <summary>Adds a bus inside an element, numbered after all others.</summary>
    public Bus AddInner(string name, double baseKv, bool inService)
    {
        inner.Add(++lastNumber);
        return buses[lastNumber] = CaseDetails.InnerBus(lastNumber, name, baseKv, inService);
    }

    /// <summary>The bus that carries what an element connects to.</summary>
    public Bus At(Element element, string column = "bus") =>
        Own(element, column) is var own && carrier.TryGetValue(own.Number, out var other) ? buses[other] : own;

    public void Set(Bus bus) => buses[bus.Number] = bus;

    /// <summary>Adds a constant admittance, given as the complex power that it draws at 1 pu.</summary>
    public void AddShunt(int bus, Complex drawnMva) => Set(buses[bus].WithShunt(drawnMva));

    /// <summary>
    /// The branches to the stubs. Each has a hundredth of the node's least impedance, in case a unit is put on its stub.
    /// </summary>
    public IEnumerable<Branch> Stubs(IReadOnlyList<Branch> branches)
    {
        var impedances = branches.Where(branch => branch.InService)
            .SelectMany(branch => new[] { (Bus: branch.FromBus, branch), (Bus: branch.ToBus, branch) })
            .GroupBy(end => end.Bus, end => double.Hypot(end.branch.ResistancePu, end.branch.ReactancePu))
            .ToDictionary(node => node.Key, node => node.Min());
        return carrier.Select(
            stub => new Branch(stub.Value, stub.Key) { ReactancePu = impedances.GetValueOrDefault(stub.Value, 1e-3) / 100 });
    }

    private static Bus ReadBus(Element row) =>
        new(row.Index, row.InService ? BusType.Load : BusType.Isolated) { Name = row.Name, BaseKv = row.Positive("vn_kv") };

    /// <summary>A node keeps the limits of all its buses and gens. The defaults apply only where none of them has any.</summary>
    private void SetVoltageLimits(Net net)
    {
        var limits = net["bus"].GroupBy(row => carrier.GetValueOrDefault(row.Index, row.Index), VoltageLimits.Of)
            .ToDictionary(node => node.Key, node => node.Aggregate((all, own) => all.And(own)));
        foreach (var gen in net["gen"].Where(gen => gen.InService))
        {
            var bus = At(gen);
            if (limits[bus.Number].And(VoltageLimits.Of(gen)) is var both && both.On(bus) is var narrowed
                && narrowed.MinVoltagePu <= narrowed.MaxVoltagePu)
            {
                limits[bus.Number] = both;
            }
            else if (VoltageLimits.Of(gen) != default)
            {
                gen.Warn($"has voltage limits that leave bus {bus.Number} no voltage.", "Only the bus's own limits apply.");
            }
        }

        foreach (var row in net["bus"])
        {
            var (bus, own) = (buses[row.Index], VoltageLimits.Of(row));
            Set(carrier.TryGetValue(row.Index, out var node) ? own.On(limits[node].On(bus)) : limits[row.Index].On(bus));
            if (own.On(bus) is { InService: true } alone && alone.MinVoltagePu > alone.MaxVoltagePu)
            {
                row.Error($"has min_vm_pu {alone.MinVoltagePu} above max_vm_pu {alone.MaxVoltagePu}.", "Correct the limits.");
            }
        }
    }

    private Bus Own(Element element, string column)
    {
        var number = element.Reference(column);
        if (!buses.TryGetValue(number, out var bus))
        {
            element.Error($"is at unknown bus {number}.", $"Add bus {number} or correct its {column}.");
        }

        return bus ?? buses.Values.First();
    }
}
