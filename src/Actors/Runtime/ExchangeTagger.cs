using Akka.Persistence.Journal;
using FlexSim.Actors.Protocol;

namespace FlexSim.Actors.Runtime;

/// <summary>Tags the messages between operators, so that the exchange log can be read alone.</summary>
internal sealed class ExchangeTagger : IWriteEventAdapter
{
    public string Manifest(object evt) => string.Empty;

    public object ToJournal(object evt) =>
        evt is Envelope envelope && envelope.Open().IsExchange() ? new Tagged(evt, [Streams.ExchangeTag]) : evt;
}
