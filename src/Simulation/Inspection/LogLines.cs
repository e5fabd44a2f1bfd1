using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Scenarios;
using Google.Protobuf;
using Kind = FlexSim.Actors.Protocol.Event.FactOneofCase;

namespace FlexSim.Simulation.Results;

/// <summary>A choice of a log's events, as JSON. By default it is the exchange log: the offers and the setpoints.</summary>
internal sealed record LogLines(EventLog Log)
{
    private const string Offer = "offer", Setpoint = "setpoint";

    private static readonly JsonFormatter Formatter =
        new(JsonFormatter.Settings.Default.WithPreserveProtoFieldNames(true).WithFormatDefaultValues(true));

    public PeriodRange? Periods { get; init; }

    /// <summary>Keeps the events from or to these operators; empty for all.</summary>
    public IReadOnlyList<string> Operators { get; init; } = [];

    /// <summary>Keeps the events of these types, private ones too.</summary>
    public IReadOnlyList<string> Types { get; init; } = [];

    /// <summary>Whether private events are kept when no type is named.</summary>
    public bool Private { get; init; }

    /// <summary>Whether to leave out what the events hold.</summary>
    public bool Brief { get; init; }

    private static IEnumerable<string> KnownTypes =>
        Enum.GetValues<Kind>().Except([Kind.None]).Select(NameOf);

    /// <summary>Checks the whole log, then writes an event a line, or all of them as one JSON array.</summary>
    public void Write(Stream output, bool asArray, CancellationToken cancellation)
    {
        Refuse("--type", "type", Types, [.. KnownTypes]);
        Refuse("--operator", "operator", Operators, [Streams.TsoName, .. Log.Dsos, Streams.CentralName, "clock"]);
        _ = Log.ReadAll().Count();

        var line = new ArrayBufferWriter<byte>();
        using var json =
            new Utf8JsonWriter(line, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        var any = false;
        foreach (var entry in Log.ReadAll())
        {
            cancellation.ThrowIfCancellationRequested();
            if (Describe(entry) is var (type, from, to) && Keeps(entry.Fact.Period, type, from, to))
            {
                line.Write(!asArray ? [] : any ? ",\n"u8 : "[\n"u8);
                WriteEvent(json, entry, type, from, to);
                json.Flush();
                line.Write(asArray ? [] : "\n"u8);
                output.Write(line.WrittenSpan);
                line.ResetWrittenCount();
                json.Reset();
                any = true;
            }
        }

        output.Write(!asArray ? [] : any ? "\n]\n"u8 : "[]\n"u8);
    }

    private static string NameOf(Kind kind) => kind switch
    {
        Kind.OfferSent => Offer,
        Kind.SetpointSent => Setpoint,
        _ => Event.Descriptor.FindFieldByNumber((int)kind).Name,
    };

    private static void Refuse(string option, string noun, IEnumerable<string> given, string[] known)
    {
        if (given.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                option, 0, $"This log knows no {noun} '{unknown}'.", Spelling.Suggest(unknown, known, $"{noun}s"));
        }
    }

    private bool Keeps(int period, string type, string from, string? to) => Periods?.Contains(period) != false
        && (Types.Count == 0 ? Private || type is Offer or Setpoint : Types.Contains(type))
        && (Operators.Count == 0 || Operators.Contains(from) || Operators.Contains(to));

    /// <summary>In an export the receiver's copy of a message stands for the sender's.</summary>
    private (string Type, string From, string? To) Describe(LogEntry entry)
    {
        var (fact, type) = (entry.Fact, NameOf(entry.Fact.FactCase));
        var owner = Streams.DsoOf(entry.Stream) ?? entry.Stream[(Log.Run.RunId.Length + 1)..];
        return (fact.OfferSent ?? fact.OfferReceived, fact.SetpointSent ?? fact.SetpointReceived) switch
        {
            ({ } offer, _) => (Log.ExportedAs is null ? type : Offer, offer.Dso, Streams.TsoName),
            (_, { } setpoint) => (Log.ExportedAs is null ? type : Setpoint, Streams.TsoName, setpoint.Dso),
            _ => (type, owner, fact.DisclosureSent is null ? null : Streams.CentralName),
        };
    }

    private void WriteEvent(Utf8JsonWriter json, LogEntry entry, string type, string from, string? to)
    {
        var message = (IMessage)Event.Descriptor.FindFieldByNumber((int)entry.Fact.FactCase).Accessor.GetValue(entry.Fact);
        json.WriteStartObject();
        json.WriteNumber("period", entry.Fact.Period);
        json.WriteString("time", Log.Time.TimeOf(entry.Fact.Period).ToIso());
        json.WriteString("type", type);
        json.WriteString("from", from);
        json.WriteString("to", to);
        json.WriteNumber("bytes", message.CalculateSize());
        if (type is not (Offer or Setpoint))
        {
            json.WriteString("stream", entry.Stream);
            json.WriteNumber("sequence", entry.Sequence);
        }

        switch (Brief ? null : message)
        {
            case OfferMessage offer:
                json.WritePropertyName(Offer);
                OfferJson.Write(json, offer.Offer.ToModel());
                break;
            case SetpointMessage setpoint:
                json.WriteNumber("p_mw", setpoint.Point.PMw);
                json.WriteNumber("q_mvar", setpoint.Point.QMvar);
                json.WriteNumber("v_pu", setpoint.Point.VPu);
                json.WriteNumber("price_per_mwh", setpoint.PricePerMwh);
                json.WriteNumber("price_per_mvarh", setpoint.PricePerMvarh);
                break;
            case not null:
                json.WritePropertyName("data");
                json.WriteRawValue(Formatter.Format(message), skipInputValidation: true);
                break;
        }

        json.WriteEndObject();
    }
}
