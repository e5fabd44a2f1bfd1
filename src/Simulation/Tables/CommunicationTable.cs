using FlexSim.Actors.Protocol;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>Messages and serialized bytes by link and direction, for coordination and for the centralized benchmark.</summary>
internal sealed class CommunicationTable(string folder) : Table(folder, "communication.csv", "scheme,from,to,type,messages,bytes")
{
    protected override void Write(Round round)
    {
        foreach (var dso in round.Dsos)
        {
            foreach (var sum in dso.Traffic)
            {
                var (from, to) = sum.Up ? (dso.Name, Streams.TsoName) : (Streams.TsoName, dso.Name);
                Link("coordinated", from, to, sum.Type, sum.Messages, sum.Bytes);
            }
        }

        Link("centralized", Streams.TsoName, Streams.CentralName, "disclosure", 1, round.TsoDisclosureBytes);
        foreach (var dso in round.Dsos)
        {
            Link("centralized", dso.Name, Streams.CentralName, "disclosure", 1, dso.DisclosureBytes);
        }
    }

    private void Link(string scheme, string from, string to, string type, long messages, long? bytes)
    {
        if (bytes is not null)
        {
            Row().Text(scheme).Text(from).Text(to).Text(type).Whole(messages).Whole(bytes).EndRow();
        }
    }
}
