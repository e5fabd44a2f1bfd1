using FlexSim.Models.Input;
using FlexSim.Simulation.Profiles;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Tests.Profiles;

/// <summary>Reads one profile as a scenario would, from the keys that a user writes.</summary>
internal sealed class ProfileBench : IDisposable
{
    public TempFolder Folder { get; } = new();

    public void Dispose() => Folder.Dispose();

    /// <param name="text">The file; a ¶ ends a line.</param>
    /// <param name="time">The keys of <c>time</c>.</param>
    /// <param name="keys">The profile's keys beside <c>file</c>.</param>
    public SampledProfile Read(string text, string time, string keys = "") =>
        ReadFile(Path.GetFileName(Folder.Write("p.csv", text.Replace('¶', '\n'))), time, keys);

    public SampledProfile ReadFile(string file, string time, string keys = "")
    {
        var sources = new Sources([]);
        var root = sources.Yaml(Folder.Write("s.yaml", $"time: {{{time}}}\nload: {{file: {file}, {keys}}}"));
        var series = new SeriesReader(null, sources, sources.Problems.Horizon(root["time"], null)).Read(root["load"], "load");
        sources.Problems.ThrowIfAny();
        return new([.. series!.Values], sources.Profiles.Single(), sources.Problems.Warnings);
    }

    /// <summary>The values of a file that must leave nothing in doubt.</summary>
    public double[] Quietly(string text, string time, string keys = "")
    {
        var read = Read(text, time, keys);
        Assert.Empty(read.Warnings);
        return read.Values;
    }

    public InputError Refusal(string text, string time, string keys = "") =>
        Assert.Single(Assert.Throws<InputException>(() => Read(text, time, keys)).Errors);
}
