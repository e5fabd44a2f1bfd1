using FlexSim.Actors.Protocol;

namespace FlexSim.Simulation.Results.Tables;

/// <summary>Messages and serialized bytes by link and direction, for coordination and for the centralized benchmark.</summary>
internal sealed class CommunicationTable(string folder) : Table(folder, "communication.csv", "scheme,from,to,type,messages,bytes")
{
    protected override void Write(Round round)
    {
        foreach (var dso in round.Dsos)
        {
            Link("coordinated", dso.Name, Streams.TsoName, "offer", dso.Offer?.CalculateSize());
            Link("coordinated", Streams.TsoName, dso.Name, "setpoint", dso.Setpoint?.CalculateSize());
        }

        Link("centralized", Streams.TsoName, Streams.CentralName, "disclosure", round.TsoDisclosureBytes);
        foreach (var dso in round.Dsos)
        {
            Link("centralized", dso.Name, Streams.CentralName, "disclosure", dso.DisclosureBytes);
        }
    }

    private void Link(string scheme, string from, string to, string type, int? bytes)
    {
        if (bytes is not null)
        {
            Row().Text(scheme).Text(from).Text(to).Text(type).Whole(1).Whole(bytes).EndRow();
        }
    }
}
