namespace FlexSim.Support;

/// <summary>
/// A feeder of two buses without load, whose line loses next to nothing, so that results can be worked out by hand.
/// </summary>
internal static class Line
{
    public const string Case = """
        mpc.baseMVA = 10;
        mpc.bus = [1 3 0 0 0 0 1 1 0 20 1 1.1 0.9; 2 1 0 0 0 0 1 1 0 20 1 1.1 0.9];
        mpc.gen = [1 0 0 10 -10 1 10 1 10 -10];
        mpc.branch = [1 2 0.00001 0.0001 0 0 0 0 0 0 1 -360 360];
        """;

    /// <summary>An outside program's offer: 0 to 2 MW at 30 a MWh.</summary>
    public const string Offer = """
        {"box": {"min": [0, -1, 0.95], "max": [2, 1, 1.05]}, "center": [0, 0, 1], "scale": [1, 1, 1],
         "region": {"terms": []}, "cost": {"terms": [[1, 0, 0, 30]]}}
        """;

    /// <summary>Waits for a question of a period to a DSO, and answers it with these further fields.</summary>
    public static async Task AnswerAsync(this MqttProbe probe, string dso, string question, int period, string fields)
    {
        var asked = await probe.AskedAsync(dso, question, period);
        await probe.PublishAsync(
            asked.Topic[..^question.Length] + (question == "request" ? "offer" : "delivery"),
            $$"""{"run": "{{asked.Json.GetProperty("run")}}", "period": {{period}}, {{fields}} }""");
    }

    public static async Task<Heard> AskedAsync(this MqttProbe probe, string dso, string leaf, int period)
    {
        await MqttProbe.UntilAsync(() => probe.On($"{dso}/{leaf}").Any(message => message.Period == period));
        return probe.On($"{dso}/{leaf}").First(message => message.Period == period);
    }
}
