using FlexSim.Models.Planning;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Profiles;
using FlexSim.Simulation.Scenarios.Yaml;

namespace FlexSim.Simulation.Scenarios;

/// <summary>One operator's profiles, and the values that may name them.</summary>
internal sealed class SeriesReader
{
    /// <summary>
    /// Measured output dips a little below zero where a plant draws its own supply; more than this is a wrong column.
    /// </summary>
    private const double LeastAvailability = -0.05;

    private readonly Dictionary<string, Series?> profiles = [];
    private readonly Sources sources;
    private readonly Problems problems;
    private readonly Horizon? horizon;
    private readonly ForecastReader forecasts;

    public SeriesReader(Node? definitions, Sources sources, Horizon? horizon)
    {
        (this.sources, problems, this.horizon) = (sources, sources.Problems, horizon);
        forecasts = new ForecastReader(problems, horizon, Read);
        if (definitions is { Entries: null })
        {
            problems.Add(
                definitions, $"'profiles' is {definitions.Shown}.", "Give names with their files: 'demand: {file: load.csv}'.");
        }

        foreach (var (name, definition) in definitions?.Entries ?? [])
        {
            if (Values.IsNumber(name, out _))
            {
                problems.Add(
                    name, $"The profile {name.Shown} could be taken for a number.", "Give it a name with a letter in it.");
            }

            profiles[name.Text!] = Define(definition, name.Text!);
        }

        // A forecast may name a profile that comes after its own.
        foreach (var (name, definition) in definitions?.Entries ?? [])
        {
            profiles[name.Text!] = forecasts.Add(profiles[name.Text!], definition, name.Text!);
        }
    }

    private enum Normalization
    {
        None,
        Peak,
    }

    /// <summary>A number, a profile's name, a list with a value for each period, or a profile written in place.</summary>
    public Series? Read(Node? node, string key)
    {
        if (node is null || node.Items is not null || node.Entries is not null)
        {
            return node is null ? null : forecasts.Add(Define(node, key), node, name: null);
        }

        if (profiles.TryGetValue(node.Text ?? "", out var series))
        {
            return series;
        }

        var unsigned = node.Text?.TrimStart('+', '-', '.').ToUpperInvariant() ?? "";
        if (unsigned is "" or "NAN" or "INF" or "INFINITY" or [>= '0' and <= '9', ..])
        {
            return problems.Number(node, key) is { } value ? Series.Constant(value) : null;
        }

        var remedy = profiles.Count == 0
            ? "Give a number, or define it under 'profiles'."
            : Spelling.Suggest(node.Text!, profiles.Keys, "profiles");
        problems.Add(node, $"'{key}' names the unknown profile {node.Shown}.", remedy);
        return null;
    }

    /// <summary>A series from 0 to a largest value.</summary>
    public Series? Within(Node? node, string key, double most, string remedy)
    {
        var series = Read(node, key);
        foreach (var (values, what) in new[] { (series?.Values, $"'{key}'"),
            (series?.Forecast?.Values, $"The forecast of '{key}'") })
        {
            if (values?.Index().FirstOrDefault(at => at.Item < 0 || at.Item > most) is (var period, not 0 and var value))
            {
                var when = values.Count > 1 ? $" in period {period}" : "";
                problems.Add(node!, FormattableString.Invariant($"{what} is {value:G6}{when}."), remedy);
            }
        }

        return series;
    }

    public Series? Availability(Node? node)
    {
        if (Read(node, "availability") is not { } series)
        {
            return null;
        }

        var all = series.Values.Concat(series.Forecast?.Values ?? []).ToList();
        double least = all.Min(), most = all.Max();
        if (least >= 0 && most <= 1)
        {
            return series;
        }

        var also = series.Forecast is null ? "" : " or its forecast";
        var cause = FormattableString.Invariant(
            $"The availability{also} reaches {(least < LeastAvailability || most <= 1 ? least : most):G6}.");
        var percent = least >= LeastAvailability && most is > 2 and <= 110;
        cause += percent ? " That looks like per cent." : "";
        if (least < LeastAvailability || Values.IsNumber(node!, out _))
        {
            problems.Add(node!, cause, "Give a share of the largest output, from 0 to 1.");
        }
        else
        {
            problems.Warn(node!, cause, percent
                ? "It is held between 0 and 1. A profile in per cent needs 'scale: 0.01', and one in MW 'normalize: peak'."
                : "It is held between 0 and 1. A profile in MW needs 'normalize: peak' or a 'scale'.");
        }

        return series.Clamped(0, 1);
    }

    public CostPlan? Cost(Node? node)
    {
        if (node is null)
        {
            return null;
        }

        if (node.Items is not [var first, var second, var third])
        {
            problems.Add(node, $"'cost' is {node.Shown}.", "Give [a, b, c] for a·p² + b·p + c per hour, such as [0, 35, 0].");
            return null;
        }

        Series? a = Read(first, "cost"), b = Read(second, "cost"), c = Read(third, "cost");
        if (a?.Values.Min() < 0 || a?.Forecast?.Values.Min() < 0)
        {
            problems.Add(
                first, "The cost's quadratic term is negative, so the cost is not convex.", "Give [a, b, c] with a ≥ 0.");
        }

        return a is null || b is null || c is null ? null : new CostPlan(a, b, c);
    }

    private Series? Define(Node node, string name)
    {
        if (node.Items is not null)
        {
            return Listed(node, new ProfileRequest());
        }

        var errors = problems.ErrorCount;
        if (problems.Map(node, "a profile", Keys.Profile) is null)
        {
            return null;
        }

        var request = new ProfileRequest
        {
            Column = problems.Text(node["column"], "column"),
            Sheet = problems.Text(node["sheet"], "sheet"),
            Where = Filter(node["where"]),
            Stamps = problems.Choice<StampSide>(node["stamps"], "stamps"),
            NormalizeToPeak = problems.Choice<Normalization>(node["normalize"], "normalize") == Normalization.Peak,
            Scale = problems.Number(node["scale"], "scale") ?? 1,
            Start = problems.Stamp(node["start"]),
            Zone = problems.Zone(node["zone"]),
            Step = problems.Duration(node["step"], "step"),
            Repeat = problems.Flag(node["repeat"], "repeat") ?? false,
            Dates = problems.Choice<DateOrder>(node["dates"], "dates"),
            Decimal = problems.Choice<DecimalMark>(node["decimal"], "decimal"),
        };
        if (node["file"] is null == node["values"] is null)
        {
            problems.Add(node, "A profile needs either 'file' or 'values'.", "Give one of them, such as 'file: load.csv'.");
        }

        if (node["values"] is not null && (node["sheet"] ?? node["where"] ?? node["stamps"]) is { } unused)
        {
            problems.Add(unused, "A list of 'values' has no sheets, rows to pick or stamps.", "Leave this key out.");
        }

        if (problems.ErrorCount > errors || horizon is null)
        {
            return null;
        }

        return node["values"] is { } values ? Listed(values, request)
            : sources.Profile(name, node["file"]!, request, horizon) is { } sampled ? new Series(sampled) : null;
    }

    private RowFilter? Filter(Node? node)
    {
        if (node is not null
            && (node.Entries is null or [] || node.Entries.Any(cell => cell.Value is { Text: null, IsEmpty: false })))
        {
            problems.Add(node, "'where' must give one cell for each column that it names.", "Write it as 'where: {Name: EAST}'.");
            return null;
        }

        return node is null ? null
            : new RowFilter([.. node.Entries!.Select(cell => (cell.Key.Text!, cell.Value.Text?.Trim() ?? ""))]);
    }

    private Series? Listed(Node list, ProfileRequest request)
    {
        var errors = problems.ErrorCount;
        List<(int Line, double Value)> rows =
            [.. problems.List(list, "values", Timeline.MaxPeriods)
                .Select(item => (item.Line, problems.Number(item, "values") ?? 0))];
        if (list.Items is [])
        {
            problems.Add(list, "The list of values is empty.", "Give a value for each period.");
        }

        return problems.ErrorCount > errors || horizon is null
            ? null
            : problems.Collect(() => new Series(ProfileFile.SampleList(list.File, rows, request, horizon)));
    }
}
