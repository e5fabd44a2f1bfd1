using System.Collections;
using System.Globalization;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Models.Flexibility;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Results;
using FlexSim.Simulation.Scenarios;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using static System.FormattableString;

namespace FlexSim.Simulation.Variants;

/// <summary>
/// The inputs in a log's first events, under the names that a scenario has for them. It walks the stored messages field by field,
/// so no input can be left out by being forgotten here.
/// </summary>
/// <param name="series">The operator's series, into which fields named <c>*_series</c> count from 1.</param>
/// <param name="grid">The operator's grid.</param>
internal sealed class RecordedInputs(IList<SeriesData> series, GridData? grid)
{
    private const string SeriesSuffix = "_series";

    /// <summary>What is no input, follows from others, or is listed elsewhere.</summary>
    private static readonly string[] Skipped =
    [
        "run", "run_id", "scheme", "start_unix_ms", "zone", "step_ms", "periods", "connections", "dso", "name", "series",
        "states", "inherited_digest", "inherited_offer", "inherited_prepared", "inherited_setpoints", "generator",
        "rebalances", "has_outsiders",
    ];

    private static readonly Dictionary<string, string> Renamed =
        new() { ["scenario"] = "name", ["grid"] = "case", ["link"] = "network", ["silences"] = "silent" };

    public static Input Of(EventLog log)
    {
        var (run, time, bare) = (log.Run, log.Time, new RecordedInputs([], null));
        var settings = run.Scheme?.Settings.Select(setting => (setting.Key, Number(setting.Value))) ?? [];
        var tso = log.Tso is { } started ? Group([.. TsoFields(started)]) : new Input("unknown");
        var buses = log.Tso?.Connections.ToDictionary(link => link.Dso);
        var dsos = log.Dsos.Select(name => (name, Group(
        [
            .. buses is null ? [] : new[]
            {
                ("pcc_bus", Number(buses[name].PccBus)), ("fallback", new Input(buses[name].FallsBack ? "last" : "none")),
            },
            .. log.Dso(name) is { } dso ? new RecordedInputs(dso.Plan.Series, dso.Plan.Network.Grid).Fields(dso) : [],
        ])));
        return Group(
        [
            .. bare.Fields(run),
            ("time.start", new Input(time.TimeOf(0).ToIso())),
            ("time.zone", new Input(run.Zone)),
            ("time.step", new Input(Invariant($"{time.Step.TotalMinutes}m"))),
            ("time.periods", Number(run.Periods)),
            ("scheme", new Input(SchemeCatalog.NameOf(run.Scheme), Parts: settings.Any() ? settings : null)),
            ("tso", tso),
            ("dsos", Group([.. dsos])),
        ]);
    }

    /// <summary>A TSO that is only a price is stored as a grid, but has keys of its own.</summary>
    private static IEnumerable<(string, Input)> TsoFields(TsoStarted started)
    {
        var (plan, model) = (started.Plan, started.Plan.ToModel());
        var fields = new RecordedInputs(plan.Series, plan.Network.Grid);
        return !UpstreamReader.Made(model) ? fields.Fields(started) :
        [
            ("price", Numbers(plan.Series[plan.Generators[0].Cost.BSeries - 1].Values)),
            .. model.Generators[0].Cost!.B.Forecast is { } forecast
                ? new[] { ("price.forecast", Numbers([.. forecast.Values])) }
                : [],
            ("voltage_pu", Number(model.Network.Grid.Buses[0].VoltagePu)),
            .. fields.Fields(new TsoStarted(started) { Plan = null }),
        ];
    }

    private static Input Group(IEnumerable<(string, Input)> parts) => new("given", Parts: parts);

    private static Input Number(double value) => new(value.ToString(CultureInfo.InvariantCulture));

    private static Input Numbers(IList<double> values) => values.Distinct().Count() == 1 ? Number(values[0])
        : new(Invariant($"{values.DefaultIfEmpty().Min():G4} to {values.DefaultIfEmpty().Max():G4}"),
            new SeriesData { Values = { values } });

    private IEnumerable<(string, Input)> Fields(IMessage message)
    {
        foreach (var field in message.Descriptor.Fields.InFieldNumberOrder())
        {
            var value = field.Accessor.GetValue(message);
            if ((Skipped.Contains(field.Name) && message is not BranchOutageData)
                || (field.HasPresence && !field.Accessor.HasValue(message)))
            {
                continue;
            }

            if (value is TsoPlanData or DsoPlanData or GridPlanData or UnitData)
            {
                // A scenario has no key for these levels.
                foreach (var part in Fields((IMessage)value))
                {
                    yield return part;
                }
            }
            else if (!field.Name.EndsWith(SeriesSuffix, StringComparison.Ordinal) || value is not int number)
            {
                yield return (Renamed.GetValueOrDefault(field.Name, field.Name), Value(field, value));
            }
            else if (number > 0)
            {
                yield return (field.Name[..^SeriesSuffix.Length], Numbers(series[number - 1].Values));
                if (series[number - 1].Forecast is { Count: > 0 } forecast)
                {
                    yield return ($"{field.Name[..^SeriesSuffix.Length]}.forecast", Numbers(forecast));
                }
            }
        }
    }

    private Input Value(FieldDescriptor field, object value) => value switch
    {
        int choice when field.ContainingType == OfferSettingsData.Descriptor && ChoiceOf(field.Name, choice) is { } word =>
            new(word.ToString().ToLowerInvariant()),
        int position when field.Name == "branch" => Number(position + 1),
        CapabilityData data when data.ToModel() is var set => new(Invariant($"{set.MinPMw:G4} to {set.MaxPMw:G4} MW"), data),
        PeriodsData range => new(Invariant($"{range.First}-{range.Last}")),
        GridData data => Group(Fields(data)) with { Identity = data },
        IMessage message => Group(Fields(message)),
        IList<double> numbers => numbers.Count > 4 ? Numbers(numbers)
            : new($"[{string.Join(", ", numbers.Select(number => Number(number).Text))}]"),
        IList items =>
            Group(items.Cast<object>().Select((item, k) => (NameOf(item) ?? Invariant($"{k + 1}"), Value(field, item)))),
        bool flag => new(flag ? "true" : "false"),
        ByteString bytes => new("data", bytes),
        _ => new(Convert.ToString(value, CultureInfo.InvariantCulture) is { Length: > 0 } text ? text : "none"),
    };

    private static Enum? ChoiceOf(string key, int choice) => key switch
    {
        "method" => (OfferMethod)choice,
        "solver" => (SolverKind)choice,
        "cost_model" => (CostModelKind)choice,
        _ => null,
    };

    /// <summary>What stands for a list's entry in place of its row.</summary>
    private string? NameOf(object item) => item switch
    {
        UnitPlanData unit => unit.Unit.Name,
        GeneratorData generator => generator.Name,
        GeneratorPlanData plan => grid!.Generators[plan.Generator].Name,
        BusData bus => Invariant($"{bus.Number}"),
        BusLoadData load => Invariant($"{load.Bus}"),
        _ => null,
    };
}
