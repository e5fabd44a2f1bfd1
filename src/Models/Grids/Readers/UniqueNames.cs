namespace FlexSim.Models.Grids.Readers;

/// <summary>Generators, units and tap changers need names that tell them apart, which files do not promise.</summary>
internal static class UniqueNames
{
    /// <summary>
    /// Each part's name in the file if no other part has it, as a stated or a made name; otherwise its made one.
    /// </summary>
    public static List<string> Of(IReadOnlyList<(string Stated, string Made)> parts)
    {
        var uses = parts.Select(part => part.Made).Concat(parts.Select(part => part.Stated))
            .CountBy(name => name, StringComparer.OrdinalIgnoreCase).ToDictionary(StringComparer.OrdinalIgnoreCase);
        return [.. parts.Select(part => part.Stated != "" && uses[part.Stated] == 1 ? part.Stated : part.Made)];
    }

    /// <summary>A tap changer without a name of its own is called after its branch's number.</summary>
    public static List<TapChanger> Named(this IReadOnlyList<TapChanger> changers) =>
    [
        .. changers.Zip(
            Of([.. changers.Select(changer => (changer.Name, $"tap{changer.Branch + 1}"))]),
            (changer, name) => changer with { Name = name }),
    ];
}
