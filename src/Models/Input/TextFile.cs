using System.Text;

namespace FlexSim.Models.Input;

/// <summary>The one place where users' files become text.</summary>
internal static class TextFile
{
    private const int SniffedBytes = 4096;

    private static readonly Encoding Utf8 = new UTF8Encoding(false, throwOnInvalidBytes: true);

    /// <summary>UTF-32 comes first, since its little-endian mark begins like that of UTF-16.</summary>
    private static readonly (Encoding Encoding, int Width, bool BigEndian)[] WideEncodings =
    [
        (new UTF32Encoding(false, true, true), 4, false),
        (new UTF32Encoding(true, true, true), 4, true),
        (new UnicodeEncoding(false, true, true), 2, false),
        (new UnicodeEncoding(true, true, true), 2, true),
    ];

    /// <summary>Reads a file in any common encoding, with every line ending turned into \n.</summary>
    public static string Read(string path, long maxBytes) => Of(ReadBytes(path, maxBytes).Span, path);

    /// <summary>The same for a file's bytes, such as those of one in an archive.</summary>
    public static string Of(ReadOnlySpan<byte> bytes, string path)
    {
        if (Container(bytes) is { } kind)
        {
            throw new InputException(path, 0, $"The file is {kind}, not text.", "Unpack it, or export it as plain text.");
        }

        // Editors and DOS tools leave a doubled byte-order mark at the start, or Ctrl-Z and padding at the end.
        var text = Decode(bytes, path).TrimStart('\uFEFF').TrimEnd('\u001A', '\0');
        if (text.Contains('\0'))
        {
            throw new InputException(path, 0, "The file holds binary data, not text.", "Save it as plain text in UTF-8.");
        }

        return text.Replace("\r\r\n", "\n").Replace("\r\n", "\n").Replace('\r', '\n');
    }

    private static ReadOnlyMemory<byte> ReadBytes(string path, long maxBytes)
    {
        if (Directory.Exists(path))
        {
            throw new InputException(path, 0, "This is a folder, not a file.", "Name a file in it.");
        }

        try
        {
            // A pipe or a device has no length, so the limit is also checked while reading.
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            var length = file.CanSeek ? file.Length : 0;
            using var content = new MemoryStream(length <= maxBytes ? (int)length : throw TooLarge());
            var buffer = new byte[1 << 16];
            for (int count; (count = file.Read(buffer)) > 0;)
            {
                content.Write(buffer, 0, content.Length + count <= maxBytes ? count : throw TooLarge());
            }

            return content.GetBuffer().AsMemory(0, (int)content.Length);
        }
        catch (Exception fault) when (fault is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw new InputException(path, 0, "The file does not exist.", "Check the path.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException(path, 0, $"The file cannot be read: {fault.Message}", "Check the path and its permissions.");
        }

        InputException TooLarge() => new(
            path, 0, FormattableString.Invariant($"The file is larger than the limit of {maxBytes / 1048576.0:0.###} MB."),
            "Check that it is the right file, or make it smaller.");
    }

    private static string? Container(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0x50, 0x4B, 0x03, 0x04, ..] => "a zip archive or a spreadsheet workbook",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "a spreadsheet workbook",
        [0x1F, 0x8B, ..] => "compressed with gzip",
        _ when bytes.StartsWith("MATLAB "u8) && bytes[..Math.Min(20, bytes.Length)].IndexOf("MAT-file"u8) > 0 =>
            "a binary MAT-file",
        _ => null,
    };

    private static string Decode(ReadOnlySpan<byte> bytes, string path)
    {
        var marked = bytes.StartsWith("\uFEFF"u8) ? Utf8 : null;
        foreach (var wide in WideEncodings)
        {
            marked ??= bytes.StartsWith(wide.Encoding.Preamble) ? wide.Encoding : null;
        }

        foreach (var wide in WideEncodings)
        {
            marked ??= MostlyAscii(bytes, wide.Width, wide.BigEndian) ? wide.Encoding : null;
        }

        try
        {
            return (marked ?? (System.Text.Unicode.Utf8.IsValid(bytes)
                ? Utf8
                : CodePagesEncodingProvider.Instance.GetEncoding(1252)!))
                .GetString(bytes);
        }
        catch (DecoderFallbackException)
        {
            throw new InputException(
                path, 0, $"The file starts as {marked!.WebName.ToUpperInvariant()} but does not go on as such.",
                    "Save it again in UTF-8.");
        }
    }

    /// <summary>Data files are mostly ASCII, so without a mark the zero bytes show the width and the byte order.</summary>
    private static bool MostlyAscii(ReadOnlySpan<byte> bytes, int width, bool bigEndian)
    {
        int units = Math.Min(bytes.Length, SniffedBytes) / width, ascii = 0;
        for (var k = 0; k < units; k++)
        {
            var unit = bytes.Slice(k * width, width);
            ascii += unit.Count((byte)0) == width - 1 && unit[bigEndian ? width - 1 : 0] is > 0 and < 128 ? 1 : 0;
        }

        return bytes.Length % width == 0 && 2 * ascii > units;
    }
}
