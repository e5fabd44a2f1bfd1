namespace FlexSim.Simulation.Variants;

/// <summary>One of a run's resolved inputs, or a group of them.</summary>
/// <param name="Text">How a table shows it.</param>
/// <param name="Identity">Where the text is only a hint: what tells it from others.</param>
/// <param name="Parts">For a group: its parts by name, made only when asked for.</param>
internal sealed record Input(string Text, object? Identity = null, IEnumerable<(string Name, Input Value)>? Parts = null);

/// <summary>An input in which runs differ.</summary>
/// <param name="Path">Its place, in the words of a scenario where those have one for it.</param>
/// <param name="Values">By run; empty for a run that lacks what holds the input.</param>
internal sealed record InputDifference(string Path, string[] Values)
{
    /// <summary>More differences than this in one group, such as two unrelated grids have, are named as one.</summary>
    private const int MostInGroup = 8;

    public static List<InputDifference> Among(IReadOnlyList<Input> runs) =>
        Below("", [.. runs.Index().Select(run => (run.Index, (Input?)run.Item))], runs.Count);

    private static List<InputDifference> Below(string path, List<(int Run, Input? Value)> inputs, int runs)
    {
        var given = inputs.Where(input => input.Value is not null).ToList();
        if (inputs.DistinctBy(input => Key(input.Value)).Count() == 1 && given[0].Value is { Identity: not null })
        {
            return [];
        }

        // A group counts here by its text alone, and below by its parts.
        var shown = inputs.Select(
            input => (input.Run, input.Value is { Parts: not null } all ? new Input(all.Text) : input.Value));
        var groups = given.Where(input => input.Value!.Parts is not null)
            .Select(input => (input.Run, Parts: input.Value!.Parts!.ToLookup(part => part.Name, part => part.Value))).ToList();
        List<InputDifference> inner =
        [
            .. groups.SelectMany(group => group.Parts.Select(part => part.Key)).Distinct().SelectMany(name => Below(
                $"{path}.{name}".TrimStart('.'),
                [.. groups.Select(group => (group.Run, group.Parts[name].FirstOrDefault()))],
                runs)),
        ];
        if (path == "" || inner.Count <= MostInGroup)
        {
            return [.. Column(path, [.. shown], runs), .. inner];
        }

        var versions = inputs.Select(input => (input.Run, input.Value is null ? null
            : new Input("version", string.Join('\n', inner.Select(difference => difference.Values[input.Run])))));
        return [.. Column(path, [.. versions], runs)];
    }

    private static (string?, object?) Key(Input? input) => (input?.Text, input?.Identity);

    /// <summary>Nothing if all are the same. Different inputs with one text are numbered.</summary>
    private static IEnumerable<InputDifference> Column(string path, List<(int Run, Input? Value)> inputs, int runs)
    {
        var kinds = inputs.Select(input => Key(input.Value)).Distinct().ToList();
        var values = Enumerable.Repeat("", runs).ToArray();
        foreach (var (run, input) in inputs)
        {
            var alike = kinds.FindAll(kind => kind.Item1 == input?.Text);
            values[run] = input is null ? "none"
                : alike.Count == 1 ? input.Text : $"{input.Text} #{alike.IndexOf(Key(input)) + 1}";
        }

        return kinds.Count > 1 ? [new InputDifference(path, values)] : [];
    }
}
