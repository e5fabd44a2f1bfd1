using System.Net;
using System.Runtime.Serialization;
using System.Text;
using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Simulation.Hosting;
using FlexSim.Simulation.Hosting.Clustering;
using FlexSim.Simulation.Journal;

namespace FlexSim.Simulation.Tests.Hosting;

public sealed class ClusterPartsTests
{
    [Theory]
    [InlineData("127.0.0.1:4053", "127.0.0.1:4053")]
    [InlineData("LocalHost:1", "127.0.0.1:1")]
    [InlineData("4053", "127.0.0.1:4053")]
    [InlineData(":4053", "127.0.0.1:4053")]
    [InlineData("127.0.0.2", "127.0.0.2:0")]
    [InlineData("[::1]:4053", "[::1]:4053")]
    [InlineData("[::1]", "[::1]:0")]
    public void Addresses_read_as_users_write_them(string text, string expected) =>
        Assert.Equal(expected, Endpoint.Parse("--listen", text).ToString());

    [Theory]
    [InlineData("127.0.0.1:65536")]
    [InlineData("127.0.0.1:port")]
    [InlineData("tcp://127.0.0.1:4053")]
    [InlineData("")]
    public void Other_addresses_are_refused(string text) => Assert.Throws<InputException>(() => Endpoint.Parse("--listen", text));

    [Fact]
    public void An_address_beyond_loopback_needs_TLS_or_consent()
    {
        var node = new Node(new IPEndPoint(IPAddress.Any, 0));

        Assert.Contains("--insecure", Assert.Throws<InputException>(node.Check).Message, StringComparison.Ordinal);
        Assert.Null(Record.Exception(() => (node with { Insecure = true }).RequireProtection("--listen", IPAddress.Any)));
    }

    [Theory]
    [InlineData(new[] { 5, 0 }, 2)]
    [InlineData(new[] { 3, 2 }, 0)]
    [InlineData(new[] { 4, 4, 0 }, 2)]
    [InlineData(new[] { 1, 0, 0 }, 0)]
    [InlineData(new int[0], 0)]
    public void Rebalancing_moves_the_fewest_DSOs_that_even_the_load(int[] loads, int moves) =>
        Assert.Equal(moves, DsoSharding.Surplus([.. loads.Select(load => Enumerable.Repeat("shard", load).ToList())]).Count());

    [Fact]
    public async Task A_node_reads_our_messages_and_no_type_that_a_peer_names()
    {
        using var temp = new TempFolder();
        using var journal = RunJournal.Create(temp.Path, "run", null);
        await using var host = new ActorHost(
            journal.Store, new RunOptions { Threads = 1 }, new Node(new IPEndPoint(IPAddress.Loopback, 0)));
        var serialization = host.System.Serialization;
        var offer = new Exchange { Period = 3, Dso = "north" };

        Assert.Equal(offer, serialization.Deserialize(serialization.Serialize(offer), ProtocolSerializer.Id, "exchange"));
        Assert.Throws<SerializationException>(
            () => serialization.Deserialize([], ProtocolSerializer.Id, typeof(RunInfo).FullName));
        Assert.Throws<SerializationException>(() => serialization.Serialize(new Version(1, 2)));
        var json = Encoding.UTF8.GetBytes("""{"$type": "System.Text.StringBuilder, System.Runtime"}""");
        Assert.All([1, 2, 3], id => Assert.Contains(
            "switched off", Assert.Throws<SerializationException>(() => serialization.Deserialize(json, id, "")).ToString(),
            StringComparison.Ordinal));
    }
}
