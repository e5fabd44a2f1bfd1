using System.Text;
using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Journal;
using FlexSim.Simulation.Mqtt.Messages;
using FlexSim.Simulation.ReadModel;
using FlexSim.Simulation.Scenarios.Starter;
using FlexSim.Support;
using MQTTnet;
using MQTTnet.Protocol;

namespace FlexSim.Benchmarks;

/// <summary>
/// The second part of the <c>mqtt</c> benchmark: what a period takes beyond its clearing when every DSO is external. Each has a
/// client of its own, which answers at once with the offer that it made in a recorded run, and then with its setpoint.
/// </summary>
internal static class OutsideRound
{
    private const int Periods = 24;
    private const double TargetSeconds = 0.5;

    /// <param name="folder">Holds <c>scenario</c>, as <c>flexsim new</c> writes it, and its recorded <c>run</c>.</param>
    public static async Task<bool> RunAsync(TempFolder folder)
    {
        using var broker = new Mosquitto();
        using var recorded = EventLog.Open(folder["run"]);
        var dsos = Rounds.Read(recorded).First().Dsos;
        var clients = await Task.WhenAll(dsos.Select(dso => PlayAsync(broker.Port, dso.Name, dso.Offer!)));

        var scenario = Path.Combine(folder["scenario"], StarterScenario.EntryFile);
        (await CliProcess.RunAsync(
            "run", scenario, "--periods", $"{Periods}", "--set", "dsos.*.external=true", "--out", folder["outside"], "--mqtt",
            broker.Url))
            .Expect(0);
        Array.ForEach(clients, client => client.Dispose());

        using var log = EventLog.Open(folder["outside"]);
        var rounds = Rounds.Read(log).ToList();
        var clearing = rounds.Select(round => round.Clearing!.Seconds).Order().ElementAt(Periods / 2);
        double[] beyond = [.. rounds.Zip(
            rounds.Skip(1), (last, round) => round.Seconds!.Value - last.Seconds!.Value - round.Clearing!.Seconds).Order()];
        Console.WriteLine(
            $"\n{dsos.Count} external DSOs, {Periods} periods. Target after the first: {TargetSeconds} s beyond the clearing.\n");
        Console.WriteLine(
            "| Clearing, median, s | Beyond it, median, s | Largest, s | First period, with the start, s |\n|---|---|---|---|");
        Console.WriteLine(
            $"| {clearing:F3} | {beyond[beyond.Length / 2]:F3} "
            + $"| {beyond[^1]:F3} | {rounds[0].Seconds - rounds[0].Clearing!.Seconds:F3} |");
        return beyond[^1] <= TargetSeconds;
    }

    private static async Task<IMqttClient> PlayAsync(int port, string dso, OfferData data)
    {
        var offer = Encoding.UTF8.GetString(Payload.Write(json => OfferJson.Write(json, data.ToModel())));
        var client = new MqttClientFactory().CreateMqttClient();
        client.ApplicationMessageReceivedAsync += received =>
        {
            var (topic, asked) = (received.ApplicationMessage.Topic,
                System.Text.Json.JsonElement.Parse(received.ApplicationMessage.ConvertPayloadToString()));
            var (leaf, fields) = topic.EndsWith("/request", StringComparison.Ordinal)
                ? ("offer", $"\"offer\": {offer}")
                : ("delivery", $"\"p_mw\": {asked.GetProperty("p_mw")}, \"q_mvar\": {asked.GetProperty("q_mvar")}, \"cost\": 0");
            _ = client.PublishStringAsync(
                topic[..(topic.LastIndexOf('/') + 1)] + leaf,
                $$"""{"run": "{{asked.GetProperty("run")}}", "period": {{asked.GetProperty("period")}}, {{fields}} }""",
                MqttQualityOfServiceLevel.AtLeastOnce);
            return Task.CompletedTask;
        };
        await client.ConnectAsync(new MqttClientOptionsBuilder().WithTcpServer("127.0.0.1", port).Build());
        await client.SubscribeAsync($"flexsim/+/{dso}/request", MqttQualityOfServiceLevel.AtLeastOnce);
        await client.SubscribeAsync($"flexsim/+/{dso}/setpoint", MqttQualityOfServiceLevel.AtLeastOnce);
        return client;
    }
}
