using System.Buffers;
using System.Text.Json;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Results;

namespace FlexSim.Simulation.Reports;

/// <summary>
/// What the one-line diagrams are drawn from: each operator's grid, and frames, which are the grids' states in one period. They
/// are written last, into the room that the rest of the page has left.
/// </summary>
/// <param name="log">The log that the periods come from.</param>
/// <param name="mostBytes">The most room that there can be. No more than that is held in memory.</param>
internal sealed class GridFrames(EventLog log, long mostBytes)
{
    private const int FrameOverhead = 30, StateOverhead = 5;

    private List<Frame> frames = [];
    private long heldBytes;
    private int stride = 1;

    /// <summary>How many periods were added.</summary>
    public int Count { get; private set; }

    public void Add(Round round)
    {
        if (Count++ % stride != 0)
        {
            return;
        }

        var frame = new Frame(round.Period,
        [
            round.Cleared is { } tso ? Pack(tso.VoltagePu.Select(voltage => (float)voltage), tso.FlowMva, tso.Limits) : null,
            .. round.Dsos.Select(
                dso => dso.Dispatched is { State: { } state } done ? Pack(state.VoltagePu, state.FlowMva, done.Limits) : null),
        ]);
        frames.Add(frame);
        heldBytes += frame.Bytes(frame.States.Length);
        if (heldBytes > mostBytes && frames.Count > 1)
        {
            (frames, stride) = (OneIn(2), 2 * stride);
            heldBytes = frames.Sum(kept => kept.Bytes(kept.States.Length));
        }
    }

    /// <summary>Writes as many grids as fit with one frame, and then as many evenly spread frames as fit.</summary>
    /// <returns>A sentence on what is left out; null if nothing is.</returns>
    public string? Write(Utf8JsonWriter json, long roomBytes)
    {
        var (owners, shown) = (log.Dsos.Count + 1, 0);
        json.WriteStartArray("grids");
        for (; shown < owners; shown++)
        {
            var grid = GridOf(shown);
            if (grid.Length + frames.Take(1).Sum(first => first.Bytes(shown + 1)) > roomBytes)
            {
                break;
            }

            json.WriteRawValue(grid.Span, skipInputValidation: true);
            roomBytes -= grid.Length;
        }

        json.WriteEndArray();
        var step = Math.Max(1, (int)Math.Min(frames.Count, frames.Sum(frame => frame.Bytes(shown)) / Math.Max(1, roomBytes)));
        while (step < frames.Count && OneIn(step).Sum(frame => frame.Bytes(shown)) > roomBytes)
        {
            step++;
        }

        var kept = OneIn(step);
        json.WriteStartArray("frames");
        kept.ForEach(frame => frame.Write(json, shown));
        json.WriteEndArray();
        return kept.Count == Count && shown == owners ? null
            : $"To keep this page small, its grid diagrams show {Html.Count(kept.Count, "period")}"
                + (shown < owners ? $" and the first {Html.Count(Math.Max(0, shown - 1), "DSO")}." : ".");
    }

    /// <summary>Voltages in 16 bits of 1e-4 pu, flows in half precision, then kind, position and price of each limit.</summary>
    private static byte[] Pack(IEnumerable<float> voltagePu, IEnumerable<float> flowMva, LimitsData? limits)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var voltage in voltagePu)
        {
            writer.Write((ushort)MathF.Round(1e4f * voltage));
        }

        foreach (var flow in flowMva)
        {
            writer.Write((Half)Math.Min(flow, (float)Half.MaxValue));
        }

        foreach (var limit in limits?.Binding ?? [])
        {
            writer.Write((float)limit.Kind);
            writer.Write((float)limit.Position);
            writer.Write((float)limit.ShadowPrice);
        }

        return bytes.ToArray();
    }

    private List<Frame> OneIn(int step) => [.. frames.Where((_, k) => k % step == 0)];

    /// <summary>The TSO is owner 0. A grid that the log lacks is null, and so is one of a single bus.</summary>
    private ReadOnlyMemory<byte> GridOf(int owner)
    {
        var dso = owner == 0 ? null : log.Dso(log.Dsos[owner - 1])?.Plan;
        if ((owner == 0 ? log.Tso?.Plan.Network : dso?.Network)?.Grid is not { Buses.Count: > 1 } data)
        {
            return "null"u8.ToArray();
        }

        var (grid, text) = (data.ToModel(), new ArrayBufferWriter<byte>());
        var index = grid.IndexBuses();
        using var json = new Utf8JsonWriter(text);
        json.WriteStartObject();
        json.WriteNumber("root", grid.Buses.Index().FirstOrDefault(bus => bus.Item.Type == BusType.Reference).Index);
        Numbers("buses", grid.Buses.Select(bus => bus.Number));
        Numbers("from", grid.Branches.Select(branch => index[branch.FromBus]));
        Numbers("to", grid.Branches.Select(branch => index[branch.ToBus]));
        Numbers("open", grid.Branches.Index().Where(branch => !branch.Item.InService).Select(branch => branch.Index));
        Numbers("units", (dso?.Units.Select(unit => unit.Unit.Bus) ?? grid.Generators.Select(g => g.Bus))
            .Select(bus => index[bus]));
        Numbers("dsos", owner == 0 ? log.Tso!.Connections.Select(connection => index[connection.PccBus]) : []);
        Singles("ratings", grid.Branches.Select(branch => double.IsFinite(branch.RatingMva) ? branch.RatingMva : 0));

        // The usual limits, since a star point or a single odd bus would wash the colours out.
        Singles("voltageRange", [Median(bus => bus.MinVoltagePu), Median(bus => bus.MaxVoltagePu)]);
        Names("busNames", [.. grid.Buses.Select(bus => bus.Name)]);
        Names("branchNames", [.. grid.Branches.Select(branch => branch.Name)]);
        if (grid.Buses.Any(bus => bus.Place is not null))
        {
            json.WriteSingles("places", [.. grid.Buses.SelectMany(
                bus => new[] { (float?)bus.Place?.X ?? float.NaN, (float?)bus.Place?.Y ?? float.NaN })]);
        }

        json.WriteEndObject();
        json.Flush();
        return text.WrittenMemory;

        double Median(Func<Bus, double> limit) => grid.Buses.Select(limit).Order().ElementAt(grid.Buses.Count / 2);

        void Numbers(string name, IEnumerable<int> values) => List(name, values, json.WriteNumberValue);

        void Singles(string name, IEnumerable<double> values) =>
            List(name, values, value => json.WriteNumberValue((float)Math.Clamp(value, -1e9, 1e9)));

        void Names(string name, string[] names) => List(name, names.Any(own => own != "") ? names : [], json.WriteStringValue);

        void List<T>(string name, IEnumerable<T> values, Action<T> write)
        {
            json.WriteStartArray(name);
            foreach (var value in values)
            {
                write(value);
            }

            json.WriteEndArray();
        }
    }

    /// <param name="Period">The period.</param>
    /// <param name="States">The TSO's, then each DSO's; null for one without a dispatch.</param>
    private sealed record Frame(int Period, byte[]?[] States)
    {
        public long Bytes(int owners) =>
            FrameOverhead + States.Take(owners).Sum(state => StateOverhead + (state?.Length ?? 0) * 4L / 3);

        public void Write(Utf8JsonWriter json, int owners)
        {
            json.WriteStartObject();
            json.WriteNumber("period", Period);
            json.WriteStartArray("states");
            foreach (var state in States.Take(owners))
            {
                json.WriteBase64StringValue(state);
            }

            json.WriteEndArray();
            json.WriteEndObject();
        }
    }
}
