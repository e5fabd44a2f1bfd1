using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Psse;

/// <summary>The buses of a RAW file, as loads and shunts are added to them.</summary>
internal sealed class RawBuses
{
    private const int MaxNumber = 999_997;

    private readonly Dictionary<int, Bus> buses = [];
    private readonly List<int> lines = [];
    private readonly HashSet<int> inner = [];
    private int lastNumber;

    public RawBuses(RawFile file)
    {
        file.Buses.ForEach(Add);
        lastNumber = buses.Keys.DefaultIfEmpty().Max();
    }

    public IReadOnlyList<Bus> All => [.. buses.Values];

    public IReadOnlySet<int> Inner => inner;

    public int LineOf(int position) => lines[position];

    /// <summary>The bus in a field. A minus sign only marks the end of a branch at which it is metered.</summary>
    public Bus At(RawRecord record, int field)
    {
        var number = Math.Abs(record.Whole(field, "a bus's number", -MaxNumber, MaxNumber));
        if (!buses.TryGetValue(number, out var bus))
        {
            record.Error($"names the unknown bus {number}.", $"Add bus {number} or correct the record.");
        }

        return bus ?? buses.Values.First();
    }

    public void Set(Bus bus) => buses[bus.Number] = bus;

    /// <summary>Adds an admittance to ground, in MW and Mvar at 1 pu; a capacitor's has a positive imaginary part.</summary>
    public void AddAdmittance(int bus, Complex mva) => Set(buses[bus].WithShunt(Complex.Conjugate(mva)));

    /// <summary>Adds a transformer's star point, numbered after all others.</summary>
    public Bus AddStar(RawRecord impedances, string name, bool inService)
    {
        lines.Add(impedances.Line);
        inner.Add(++lastNumber);
        return buses[lastNumber] = CaseDetails.InnerBus(lastNumber, name, 0, inService) with
        {
            VoltagePu = impedances.Number(9, "VMSTAR", 1) is > 0 and var start ? start : 1,
            AngleDeg = impedances.Number(10, "ANSTAR", 0),
        };
    }

    /// <summary>YQ is negative for an inductive load, unlike QL and IQ.</summary>
    public void AddLoad(RawRecord load, int revision)
    {
        var bus = At(load, 0);
        Power constant = new(load.Number(5, "PL", 0), load.Number(6, "QL", 0)),
            current = new(load.Number(7, "IP", 0), load.Number(8, "IQ", 0)),
            impedance = new(load.Number(9, "YP", 0), -load.Number(10, "YQ", 0));
        var generation = revision >= 34 && load.Number(16, "DGENM", 0) != 0
            ? new Power(load.Number(14, "DGENP", 0), load.Number(15, "DGENQ", 0))
            : default;
        if (load.InService(2))
        {
            Set(bus.WithLoad(constant.Plus(current).Plus(impedance), current, impedance).WithInjection(generation));
        }
    }

    public void AddFixedShunt(RawRecord shunt) => AddAdmittance(
        At(shunt, 0).Number, shunt.InService(2) ? new Complex(shunt.Number(3, "GL", 0), shunt.Number(4, "BL", 0)) : 0);

    /// <summary>It stays at its present susceptance. Revision 35 adds an ID and a node before that.</summary>
    public void AddSwitchedShunt(RawRecord shunt, int revision) => AddAdmittance(
        At(shunt, 0).Number,
        shunt.InService(revision < 35 ? 3 : 4) ? new Complex(0, shunt.Number(revision < 35 ? 9 : 11, "BINIT", 0)) : 0);

    private void Add(RawRecord record)
    {
        var bus = new Bus(record.Whole(0, "the number", 1, MaxNumber), (BusType)record.Whole(3, "IDE", 1, 4, 1))
        {
            Name = record.Text(1),
            BaseKv = record.Number(2, "BASKV", 0),
            VoltagePu = record.Number(7, "VM", 1) is > 0 and var start ? start : 1,
            AngleDeg = record.Number(8, "VA", 0),
            MaxVoltagePu = record.Number(9, "NVHI", 1.1),
            MinVoltagePu = Math.Max(0, record.Number(10, "NVLO", 0.9)),
        };
        if (bus.InService && bus.MinVoltagePu > bus.MaxVoltagePu)
        {
            record.Error($"has NVLO {bus.MinVoltagePu} above NVHI {bus.MaxVoltagePu}.", "Correct them; NVHI comes first.");
        }

        lines.Add(record.Line);
        if (!buses.TryAdd(bus.Number, bus))
        {
            record.Error($"lists bus {bus.Number} a second time.", "Give each bus its own number.");
        }
    }
}
