namespace FlexSim.Models.Input;

/// <summary>The one place where users' files become text.</summary>
internal static class TextFile
{
    /// <summary>Reads a file in any common encoding, with every line ending turned into \n.</summary>
    public static string Read(string path, long maxBytes) => File.ReadAllText(path).ReplaceLineEndings("\n");
}
