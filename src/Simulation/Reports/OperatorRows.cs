using System.Text.Json;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using Google.Protobuf.Collections;

namespace FlexSim.Simulation.Reports;

/// <summary>
/// What a period holds for each operator, as one array of numbers: the TSO's row, then each DSO's. A row is the named fields,
/// each unit's active power, and for each store its energy, its planned energy and that energy's worth.
/// </summary>
internal sealed class OperatorRows
{
    private const float None = float.NaN;

    private static readonly string[] GridFields = ["minVoltage", "maxVoltage", "loading", "disclosureBytes"];

    private static readonly string[] DsoFields =
    [
        .. GridFields, "p", "q", "v", "deliveredP", "deliveredQ", "measuredP", "measuredQ", "centralP", "centralQ", "centralV",
        "minP", "maxP", "minQ", "maxQ", "price", "offerBytes", "setpointBytes",
        "upSignals", "upSignalBytes", "downSignals", "downSignalBytes", "upOutlookBytes", "downOutlookBytes",
    ];

    /// <summary>A DSO's further fields in a run that can rebalance.</summary>
    private static readonly string[] ForecastFields = ["forecastP", "actualP", "deliveryBytes"];

    private readonly string[] dsoFields;
    private readonly Operator tso;
    private readonly List<Operator> dsos = [];
    private readonly List<float> values = [];

    public OperatorRows(EventLog log)
    {
        dsoFields = log.Run.Rebalances ? [.. DsoFields, .. ForecastFields] : DsoFields;
        var grid = log.Tso?.Plan.Network.Grid;
        tso = new Operator("TSO", GridFields, grid, [.. grid?.Generators.Select(generator => generator.Name) ?? []], []);
        foreach (var name in log.Dsos)
        {
            var plan = log.Dso(name) is { External: false } started ? started.Plan : null;
            var model = plan?.Series.Any(series => series.Forecast.Count > 0) == true ? plan.ToModel() : null;
            UnitPlanData[] units = [.. plan?.Units ?? []];
            int[] stores = [.. Enumerable.Range(0, units.Length).Where(unit => units[unit].Storage is not null)];
            dsos.Add(new Operator(name, dsoFields, plan?.Network.Grid, Array.ConvertAll(units, unit => unit.Unit.Name), stores)
            {
                Taps = [.. plan?.Taps.Select(tap => tap.Name) ?? []],
                Plans = model is null ? null : (model.Forecast(), model),
            });
        }

        Bytes = (tso.Width + dsos.Sum(dso => dso.Width)) * sizeof(float) * 4L / 3;
    }

    /// <summary>The size of one period in the page.</summary>
    public long Bytes { get; }

    public void WriteLayout(Utf8JsonWriter json)
    {
        Names(json, "tsoFields", GridFields);
        Names(json, "dsoFields", dsoFields);
        json.WriteStartArray("operators");
        foreach (var owner in dsos.Prepend(tso))
        {
            json.WriteStartObject();
            json.WriteString("name", owner.Name);
            Names(json, "units", owner.Units);
            Names(json, "stores", Array.ConvertAll(owner.Stores, unit => owner.Units[unit]));
            Names(json, "taps", owner.Taps);
            json.WriteKnown("minVoltageLimit", owner.Grid?.Buses.Min(bus => bus.HasMinVoltagePu ? bus.MinVoltagePu : 0.9));
            json.WriteKnown("maxVoltageLimit", owner.Grid?.Buses.Max(bus => bus.HasMaxVoltagePu ? bus.MaxVoltagePu : 1.1));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    public void Write(Utf8JsonWriter json, Round round)
    {
        values.Clear();
        AddGrid(tso, round.Cleared?.VoltagePu.Select(voltage => (float)voltage).ToList(), round.Cleared?.FlowMva,
            round.TsoDisclosureBytes);
        AddUnits(tso, round.Cleared?.Outputs(), null);
        foreach (var dso in round.Dsos)
        {
            var (done, point, frame) = (dso.Delivered is null
                ? null
                : dso.Dispatched, dso.Setpoint?.Point, dso.Offer?.Frame);
            AddGrid(dsos[dso.Index], done?.State?.VoltagePu, done?.State?.FlowMva, dso.DisclosureBytes);
            var delivered = dso.Delivered ?? dso.Delivery?.Point;
            Add(point?.PMw, point?.QMvar, point?.VPu, delivered?.PMw, delivered?.QMvar, dso.Measured?.PMw, dso.Measured?.QMvar);
            Add(dso.CentralizedPoint?.PMw, dso.CentralizedPoint?.QMvar, dso.CentralizedPoint?.VPu, frame?[0], frame?[3],
                frame?[1], frame?[4]);
            Add(dso.Setpoint?.PricePerMwh, dso.TrafficOf("offer", up: true)?.Bytes, dso.TrafficOf("setpoint", up: false)?.Bytes);
            var (up, down) = (dso.TrafficOf("signal", up: true), dso.TrafficOf("signal", up: false));
            Add(up?.Messages, up?.Bytes, down?.Messages, down?.Bytes);
            Add(dso.TrafficOf("outlook", up: true)?.Bytes, dso.TrafficOf("outlook", up: false)?.Bytes);
            if (dsoFields != DsoFields)
            {
                var plans = dsos[dso.Index].Plans;
                Add(plans?.Forecast.SurplusMw(round.Period), plans?.Actual.SurplusMw(round.Period),
                    dso.TrafficOf("delivery", up: true)?.Bytes);
            }

            AddUnits(dsos[dso.Index], done?.Outputs(), dso);
            values.AddRange(dsos[dso.Index].Taps.Select((_, tap) => tap < dso.TapPositions.Count ? dso.TapPositions[tap] : None));
        }

        json.WriteSingles("rows", values);
    }

    private static void Names(Utf8JsonWriter json, string name, string[] names)
    {
        json.WriteStartArray(name);
        Array.ForEach(names, json.WriteStringValue);
        json.WriteEndArray();
    }

    /// <summary>Parts that are out of service hold zeros.</summary>
    private void AddGrid(Operator owner, IReadOnlyList<float>? voltagePu, RepeatedField<float>? flowMva, int? disclosureBytes)
    {
        float lowest = None, highest = None, loading = None;
        for (var bus = 0; bus < voltagePu?.Count; bus++)
        {
            if (voltagePu[bus] is > 0 and var voltage)
            {
                (lowest, highest) = (float.MinNumber(lowest, voltage), float.MaxNumber(highest, voltage));
            }
        }

        for (var branch = 0; branch < flowMva?.Count; branch++)
        {
            if (owner.Grid!.Branches[branch] is { HasRatingMva: true } rated)
            {
                loading = float.MaxNumber(loading, (float)(100 * flowMva[branch] / rated.RatingMva));
            }
        }

        Add(lowest, highest, loading, disclosureBytes);
    }

    private void AddUnits(Operator owner, CostedOutput[]? outputs, DsoRound? dso)
    {
        for (var unit = 0; unit < owner.Units.Length; unit++)
        {
            Add(outputs?[unit].Power.PMw);
        }

        foreach (var unit in owner.Stores)
        {
            var guide = dso!.GuideOf(unit);
            Add(dso.Dispatched?.States?.StoredMwh[unit], guide is { HasPlannedMwh: true } ? guide.PlannedMwh : null,
                guide is { HasValuePerMwh: true } ? guide.ValuePerMwh : null);
        }
    }

    private void Add(params ReadOnlySpan<double?> numbers)
    {
        foreach (var number in numbers)
        {
            values.Add((float?)number ?? None);
        }
    }

    /// <summary>An operator as far as the log knows it: another's export has neither its grid nor its units.</summary>
    private sealed record Operator(string Name, string[] Fields, GridData? Grid, string[] Units, int[] Stores)
    {
        public int Width => Fields.Length + Units.Length + 3 * Stores.Length + Taps.Length;

        /// <summary>Null for one without forecasts.</summary>
        public (DsoPlan Forecast, DsoPlan Actual)? Plans { get; init; }

        /// <summary>Its tap changers, whose positions end its row.</summary>
        public string[] Taps { get; init; } = [];
    }
}
