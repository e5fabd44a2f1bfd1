using FlexSim.Models.Grids.Readers.Matlab;

namespace FlexSim.Models.Grids.Readers.Matpower;

/// <summary>Gives the tables of a MATPOWER case their meaning.</summary>
internal sealed class MatpowerReader(Script script, string text, Findings findings)
{
    /// <summary>Fields that are read, or that cannot change a result: labels, and what a solved case keeps.</summary>
    private static readonly HashSet<string> KnownFields =
    [
        "version", "baseMVA", "bus", "gen", "branch", "gencost", "areas", "gentype", "genfuel", "name", "f", "success", "et",
            "iterations",
    ];

    public static ParsedCase Read(string path, string text, bool closeOpenBranches, Findings findings) =>
        new MatpowerReader(new Script(path, text), text, findings).Read(closeOpenBranches);

    private ParsedCase Read(bool closeOpenBranches)
    {
        var baseMva = Field("baseMVA");
        if (baseMva is not null && baseMva.Numbers.Values is not [> 0 and < double.PositiveInfinity])
        {
            findings.Error(baseMva.Line, $"baseMVA is not a positive number.", "Give the power base, such as 100.");
        }

        List<Row> busRows = Rows("bus", "Bus", 13), generatorRows = Rows("gen", "Generator", 10),
            branchRows = Rows("branch", "Branch", 11);
        var costRows = script.Variables.ContainsKey(script.Prefix + "gencost") ? Rows("gencost", "Cost row", 4) : [];
        findings.ThrowIfAnyError();

        var buses = new Dictionary<int, Bus>();
        foreach (var row in busRows)
        {
            if (ReadBus(row) is var bus && !buses.TryAdd(bus.Number, bus))
            {
                row.Error($"is listed twice.", "Give each bus its own number.");
            }
        }

        if (!buses.Values.Any(bus => bus.InService))
        {
            findings.Error(Field("bus")!.Line, $"The case has no bus in service.", "Add buses.");
        }

        List<Branch> branches = [.. branchRows.Select(row => ReadBranch(row, buses, closeOpenBranches))];
        var generators = MatpowerCosts.Attach([.. generatorRows.Select(row => MatpowerGenerators.Read(row, buses))], costRows);
        findings.ThrowIfAnyError();
        WarnOfUnmodelledData(branchRows);
        var grid = new Grid(
            baseMva!.Numbers[0, 0],
            [.. buses.Values.Zip(Labels.Read(text, "bus", buses.Count), (bus, name) => bus with { Name = name })],
            [.. branches.Zip(Labels.Read(text, "branch", branches.Count), (branch, name) => branch with { Name = name })],
            generators);
        return new ParsedCase(grid, costRows.Count > 0)
        {
            Details = new CaseDetails { GeneratorNames = Labels.Read(text, "gen", generatorRows.Count) },
            BusLine = k => busRows[k].Line,
            GeneratorLine = k => generatorRows[k].Line,
        };
    }

    private static Bus ReadBus(Row row)
    {
        var type = (BusType)row.Checked(
            2, "type", value => value is 1 or 2 or 3 or 4, "1 (PQ), 2 (PV), 3 (reference) or 4 (isolated)");
        var (min, max) = row.Range(13, "Vmin", 12, "Vmax", type != BusType.Isolated);
        return new Bus(row.BusNumber(1, "the number"), type)
        {
            LoadMw = row.Finite(3, "Pd"),
            LoadMvar = row.Finite(4, "Qd"),
            ShuntMw = row.Finite(5, "Gs"),
            ShuntMvar = row.Finite(6, "Bs"),
            VoltagePu = row.Finite(8, "Vm") is > 0 and var start ? start : 1,
            AngleDeg = row.Finite(9, "Va"),
            BaseKv = row.Finite(10, "baseKV"),
            MinVoltagePu = Math.Max(0, min),
            MaxVoltagePu = max,
        };
    }

    private static Branch ReadBranch(Row row, Dictionary<int, Bus> buses, bool closeOpenBranches)
    {
        int from = row.BusNumber(1, "fbus"), to = row.BusNumber(2, "tbus");
        var closed = row.Finite(11, "status") > 0 || closeOpenBranches;
        var live = closed;
        foreach (var end in new[] { from, to }.Distinct())
        {
            live &= buses.TryGetValue(end, out var bus) && bus.InService;
            if (bus is null)
            {
                row.Error($"ends at unknown bus {end}.", $"Add bus {end} or correct the branch.");
            }
        }

        if (live && row[3] == 0 && row[4] == 0)
        {
            row.Error($"has no impedance.", "Give it a small reactance, or merge its two buses.");
        }

        if (live && from == to)
        {
            row.Error($"has both ends at bus {from}.", "Correct or remove it.");
        }

        // Limits of 0 and 0 mean none, as does ±360° on its own side. A single 0 is a limit.
        var (minAngle, maxAngle) = row.Table.Columns < 13 || (row[12], row[13]) == (0, 0)
            ? (-360, 360)
            : row.Range(12, "angmin", 13, "angmax", live);
        return new Branch(from, to)
        {
            ResistancePu = row.Finite(3, "r"),
            ReactancePu = row.Finite(4, "x"),
            ChargingPu = row.Finite(5, "b"),
            RatingMva = row.NotNegative(6, "rateA") is > 0 and < 1e10 and var rating ? rating : double.PositiveInfinity,
            TapRatio = row.Checked(9, "ratio", value => value is >= 0 and < double.PositiveInfinity,
                "a positive ratio, or 0 for a line") is > 0 and var tap ? tap : 1,
            ShiftDeg = row.Finite(10, "angle"),
            InService = closed,
            MinAngleDeg = minAngle <= -360 ? double.NegativeInfinity : minAngle,
            MaxAngleDeg = maxAngle >= 360 ? double.PositiveInfinity : maxAngle,
        };
    }

    private Variable? Field(string name)
    {
        if (!script.Variables.TryGetValue(script.Prefix + name, out var field))
        {
            findings.Error(
                0, $"The file does not set {script.Prefix}{name}.", "A MATPOWER case needs baseMVA, bus, gen and branch.");
        }

        return field;
    }

    private List<Row> Rows(string name, string kind, int leastColumns)
    {
        if (Field(name) is not { Numbers: { Values.Length: > 0 } table } field)
        {
            return [];
        }

        if (table.Columns < leastColumns)
        {
            findings.Error(field.Line, $"{script.Prefix}{name} has {table.Columns} columns.",
                $"Give at least the first {leastColumns} of MATPOWER's format.");
        }

        table = new FormatVersion(script, findings).Inputs(name, field);
        return [.. Enumerable.Range(0, table.Rows).Select(index => new Row(table, index, kind, field.Line, findings))];
    }

    private void WarnOfUnmodelledData(List<Row> branchRows)
    {
        var fields = script.Variables
            .Where(field => script.Prefix != "" && field.Key.StartsWith(script.Prefix, StringComparison.Ordinal))
            .Where(field => field.Value.Value is not { Values.Length: 0 })
            .Select(field => (Name: field.Key[script.Prefix.Length..].Split('.')[0], field.Value.Line))
            .Where(field => !KnownFields.Contains(field.Name) && !field.Name.EndsWith("_name", StringComparison.Ordinal));
        foreach (var (name, line) in fields.DistinctBy(field => field.Name))
        {
            findings.Warn(line, $"{script.Prefix}{name} is not modelled.", "Results leave it out.");
        }

        if (branchRows is [{ Table.Columns: > 21 } first, ..])
        {
            findings.Warn(first.TableLine, $"{script.Prefix}branch has columns beyond MATPOWER's 21.",
                "Results leave them out: every branch is a plain AC branch.");
        }
    }
}
