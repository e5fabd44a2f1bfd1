using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Journal;
using Google.Protobuf;

namespace FlexSim.Simulation.Inspection;

/// <summary>A choice of a log's events, as JSON. By default it is the exchange log: the messages between operators.</summary>
internal sealed record LogLines(EventLog Log)
{
    private const string Offer = "offer", Setpoint = "setpoint", Signal = "signal", Outlook = "outlook", Delivery = "delivery";

    private static readonly string[] MessageTypes = [Offer, Setpoint, Signal, Outlook, Delivery];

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

    private static IEnumerable<string> KnownTypes => Event.Descriptor.Oneofs[0].Fields.Select(kind => kind.Name)
        .Where(name => name is not ("sent" or "received" or "offer_sent" or "setpoint_sent"))
        .Concat([.. MessageTypes, "signal_received", "outlook_received", "delivery_received"]);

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

    private static void Refuse(string option, string noun, IEnumerable<string> given, string[] known)
    {
        if (given.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new InputException(
                option, 0, $"This log knows no {noun} '{unknown}'.", Spelling.Suggest(unknown, known, $"{noun}s"));
        }
    }

    private bool Keeps(int period, string type, string from, string? to) => Periods?.Contains(period) != false
        && (Types.Count == 0 ? Private || MessageTypes.Contains(type) : Types.Contains(type))
        && (Operators.Count == 0 || Operators.Contains(from) || Operators.Contains(to));

    /// <summary>In an export the receiver's copy of a message stands for the sender's.</summary>
    private (string Type, string From, string? To) Describe(LogEntry entry)
    {
        var (fact, dso) = (entry.Fact, Streams.DsoOf(entry.Stream));
        if (fact.Passage?.Message is not { } message)
        {
            var owner = dso ?? entry.Stream[(Log.Run.RunId.Length + 1)..];
            return (fact.Name, owner, fact.DisclosureSent is null ? null : Streams.CentralName);
        }

        var type = fact.Sent is null && Log.ExportedAs is null ? fact.Name : message.Type;
        var up = dso is null ? fact.Sent is null : fact.Sent is not null;
        return up ? (type, message.Dso, Streams.TsoName) : (type, Streams.TsoName, message.Dso);
    }

    private void WriteEvent(Utf8JsonWriter json, LogEntry entry, string type, string from, string? to)
    {
        var message = entry.Fact.Passage?.Message
            ?? (IMessage)Event.Descriptor.FindFieldByNumber((int)entry.Fact.FactCase).Accessor.GetValue(entry.Fact);
        json.WriteStartObject();
        json.WriteNumber("period", entry.Fact.Period);
        json.WriteString("time", Log.Time.TimeOf(entry.Fact.Period).ToIso());
        json.WriteString("type", type);
        json.WriteString("from", from);
        json.WriteString("to", to);
        json.WriteNumber("bytes", message.CalculateSize());
        if (entry.Fact.Passage is { } passage)
        {
            json.WriteNumber("round", passage.Message.Round);
            json.WriteNumber("lost_tries", passage.LostTries);
            json.WriteNumber("link_seconds", passage.LinkSeconds);
        }

        if (!MessageTypes.Contains(type))
        {
            json.WriteString("stream", entry.Stream);
            json.WriteNumber("sequence", entry.Sequence);
        }

        switch (Brief ? null : message)
        {
            case Exchange { Offer: { } offer }:
                json.WritePropertyName(Offer);
                OfferJson.Write(json, offer.ToModel());
                break;
            case Exchange { Setpoint: { } setpoint }:
                json.WriteNumber("p_mw", setpoint.PMw);
                json.WriteNumber("q_mvar", setpoint.QMvar);
                json.WriteNumber("v_pu", setpoint.VPu);
                json.WriteNumber("price_per_mwh", setpoint.PricePerMwh);
                json.WriteNumber("price_per_mvarh", setpoint.PricePerMvarh);
                json.WriteBoolean("assumed", setpoint.Assumed);
                break;
            case Exchange { Delivery: { } delivery }:
                json.WritePropertyName(Delivery);
                json.WriteRawValue(Formatter.Format(delivery), skipInputValidation: true);
                break;
            case Exchange { Signal: { } signal }:
                json.WriteStartArray("values");
                foreach (var value in signal.Values)
                {
                    json.WriteNumberValue(value);
                }

                json.WriteEndArray();
                break;
            case Exchange { Type: Outlook } outlook:
                json.WritePropertyName(Outlook);
                json.WriteRawValue(
                    Formatter.Format((IMessage?)outlook.Outlook ?? outlook.Expectations), skipInputValidation: true);
                break;
            case not null:
                json.WritePropertyName("data");
                json.WriteRawValue(Formatter.Format(message), skipInputValidation: true);
                break;
        }

        json.WriteEndObject();
    }
}
