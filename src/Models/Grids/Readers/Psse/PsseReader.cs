using System.Numerics;

namespace FlexSim.Models.Grids.Readers.Psse;

/// <summary>
/// Gives the records of a PSS/E RAW file their meaning. Branches are lines, then switching devices, then transformers.
/// </summary>
internal sealed class PsseReader(RawFile file, RawBuses buses, bool closeOpenBranches)
{
    /// <summary>Stands in for the impedance of a jumper, across which PSS/E lets no voltage drop.</summary>
    private const double JumperPu = 1e-6;

    private readonly List<RawRecord> remote = [];

    public static ParsedCase Read(string text, bool closeOpenBranches, Findings findings)
    {
        var file = new RawFile(text, findings);
        var buses = new RawBuses(file);
        if (!buses.All.Any(bus => bus.InService))
        {
            findings.Error(0, $"The case has no bus in service.", "Add buses.");
        }

        findings.ThrowIfAnyError();
        var parsed = new PsseReader(file, buses, closeOpenBranches).Read();
        findings.ThrowIfAnyError();
        return parsed;
    }

    public static Complex AtLeastAJumper(Complex impedancePu) =>
        impedancePu.Magnitude < JumperPu / 1000 ? new Complex(0, JumperPu) : impedancePu;

    private static Branch Between(RawRecord record, Bus from, Bus to, Complex seriesPu, double chargingPu, bool closed)
    {
        if (closed && from.Number == to.Number)
        {
            record.Error($"has both ends at bus {from.Number}.", "Correct or remove it.");
        }

        return new TapSetting(1, 0, AtLeastAJumper(seriesPu), new Complex(0, chargingPu))
            .On(new Branch(from.Number, to.Number) { InService = closed });
    }

    private ParsedCase Read()
    {
        file.Loads.ForEach(load => buses.AddLoad(load, file.Revision));
        file.FixedShunts.ForEach(buses.AddFixedShunt);
        file.SwitchedShunts.ForEach(shunt => buses.AddSwitchedShunt(shunt, file.Revision));
        List<Generator> generators = [.. file.Generators.Select(ReadGenerator)];
        List<Branch> branches = [.. file.Branches.Select(ReadLine), .. file.Switches.Select(ReadSwitch)];
        var transformers = new RawTransformers(file, buses, closeOpenBranches);
        file.Transformers.ForEach(record => transformers.Add(record, branches));
        if (remote is [var first, .. var others])
        {
            first.Warn(
                $"controls the voltage of another bus{(others.Count > 0 ? $", as do {others.Count} more" : "")}.",
                "In a power flow each holds its own bus at the voltage that the file stores for it.");
        }

        return new ParsedCase(new Grid(file.BaseMva, buses.All, branches, generators), HasCosts: false)
        {
            TapChangers = transformers.TapChangers.Named(),
            Details = new CaseDetails { InnerBuses = buses.Inner },
            BusLine = buses.LineOf,
            GeneratorLine = k => file.Generators[k].Line,
        };
    }

    /// <summary>
    /// Revision 35 adds one field before MBASE and one after PB. As in PSS/E, a machine at a load bus does not run.
    /// </summary>
    private Generator ReadGenerator(RawRecord record, int index)
    {
        var (bus, shift) = (buses.At(record, 0), file.Revision < 35 ? 0 : 1);
        var running = record.InService(14 + shift) && bus.Type != BusType.Load;
        if (record.InService(14 + shift) && !running)
        {
            record.Warn($"is at bus {bus.Number}, which has type 1.", "As in PSS/E it does not run; give the bus type 2.");
        }

        var local = record.Number(7, "IREG", 0) is var held && (held == 0 || held == bus.Number);
        remote.AddRange(running && !local ? [record] : []);
        var generator = new Generator($"gen{index + 1}", bus.Number)
        {
            PMw = record.Number(2, "PG", 0),
            QMvar = record.Number(3, "QG", 0),
            MaxQMvar = record.Number(4, "QT", 9999),
            MinQMvar = record.Number(5, "QB", -9999),
            VoltagePu = local && running ? record.Positive(6, "VS", 1) : bus.VoltagePu,
            MaxPMw = record.Number(16 + shift, "PT", 9999),
            MinPMw = record.Number(17 + shift, "PB", -9999),
            InService = running,
        };

        // A wind machine's reactive range, or with mode 3 its one reactive power, follows from its power factor.
        if (record.Number(26 + 2 * shift, "WMOD", 0) is 2 or 3 && record.Number(27 + 2 * shift, "WPF", 1) is not 0 and var cosine)
        {
            var qMvar = generator.PMw * Math.Sqrt(Math.Max(0, 1 - cosine * cosine)) / cosine;
            generator = record.Number(26 + 2 * shift, "WMOD") == 2
                ? generator with { MinQMvar = -Math.Abs(qMvar), MaxQMvar = Math.Abs(qMvar) }
                : generator with { MinQMvar = qMvar, MaxQMvar = qMvar };
        }

        if (running && (generator.MinPMw > generator.MaxPMw || generator.MinQMvar > generator.MaxQMvar))
        {
            record.Error($"has a lower limit above its upper one.", "Correct them; PT and QT come before PB and QB.");
        }

        return generator;
    }

    /// <summary>From revision 34 on a line has a name, and twelve ratings in place of three.</summary>
    private Branch ReadLine(RawRecord record)
    {
        var (from, to, named) = (buses.At(record, 0), buses.At(record, 1), file.Revision >= 34);
        var shunts = named ? 19 : 9;
        var branch = Between(
            record, from, to, new Complex(record.Number(3, "R", 0), record.Number(4, "X")), record.Number(5, "B", 0),
            record.InService(shunts + 4) || closeOpenBranches);
        if (branch.InService && from.InService && to.InService)
        {
            buses.AddAdmittance(from.Number, Shunt(shunts, "I"));
            buses.AddAdmittance(to.Number, Shunt(shunts + 2, "J"));
        }

        return branch with { Name = named ? record.Text(6) : "", RatingMva = record.Rating(named ? 7 : 6) };

        Complex Shunt(int field, string end) =>
            new Complex(record.Number(field, $"G{end}", 0), record.Number(field + 1, $"B{end}", 0)) * file.BaseMva;
    }

    /// <summary>Status 2 is a switch that is stuck closed.</summary>
    private Branch ReadSwitch(RawRecord record) => Between(
        record, buses.At(record, 0), buses.At(record, 1), new Complex(0, record.Number(3, "X", 1e-4)), 0,
        record.Whole(16, "the status", 0, 2, 1) > 0 || closeOpenBranches) with
    {
        Name = record.Text(20),
        RatingMva = record.Rating(4),
    };
}
