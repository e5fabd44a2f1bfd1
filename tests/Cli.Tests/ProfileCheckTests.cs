using System.Text.Json;

namespace FlexSim.Cli.Tests;

public sealed class ProfileCheckTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Check_tells_how_each_profile_was_read()
    {
        folder.Write(
            "p.csv", "Hour Ending (EET/EEST),Name,v\n2024-01-15 10:00,A,0.4\n2024-01-15 10:00,B,0.1\n2024-01-15 11:00,A,0.3");
        folder.Write("dso.yaml", "case: town.m\nprofiles:\n  demand: {file: p.csv, where: {Name: A}, scale: 2}\nload: demand");
        var scenario = folder.Write("scenario.yaml", """
            time: {start: 2024-01-15 09:00, zone: Europe/Berlin}
            tso: {case: transmission.m}
            dsos: [{name: a, pcc_bus: 2, file: dso.yaml}, {name: b, pcc_bus: 2, file: dso.yaml}]
            """);
        string[] check = ["check", scenario, "--case-path", Repository.File("scenarios/demo")];

        var text = (await CliProcess.RunAsync(check)).Expect(0).Output;
        var json = (await CliProcess.RunAsync([.. check, "--json"])).Expect(0).Json;

        Assert.Contains("2 of 1h, from 2024-01-15T09:00:00+02:00 to 2024-01-15T11:00:00+02:00", text);
        Assert.Contains("Europe/Helsinki: the column 'Hour Ending (EET/EEST)' says EET/EEST", text);
        Assert.Contains("0.6; it begins in line 4 (2024-01-15 11:00), which holds 0.3", text);
        var profile = Assert.Single(json.GetProperty("profiles").EnumerateArray());
        Assert.Equal(
            ("demand", "Europe/Helsinki", "end"), (Text(profile, "name"), Text(profile, "zone"), Text(profile, "stamps")));
        Assert.EndsWith("dso.yaml:3", Text(profile, "defined_at"));
        Assert.Equal(0.6, profile.GetProperty("first_period").GetProperty("value").GetDouble());

        static string? Text(JsonElement element, string key) => element.GetProperty(key).GetString();
    }
}
