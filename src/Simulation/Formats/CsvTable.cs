using System.Buffers;
using System.Globalization;
using System.Text;

namespace FlexSim.Simulation.Formats;

/// <summary>
/// A CSV file (RFC 4180 quoting, UTF-8, \n) that appears whole on <see cref="Commit"/>. Numbers have the fewest digits that read
/// back exactly; one that is absent or not finite leaves its cell empty. It formats straight into bytes, since a table can have
/// millions of rows.
/// </summary>
internal sealed class CsvTable : IDisposable
{
    private const int LongestNumber = 32;

    /// <summary>A spreadsheet may split at semicolons or tabs too.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly AtomicFile file;
    private readonly byte[] buffer = new byte[1 << 16];
    private int used;

    /// <param name="path">The file.</param>
    /// <param name="header">The columns' names, with commas between them.</param>
    public CsvTable(string path, string header)
    {
        OwnFiles.CheckTable(path, header);
        file = new AtomicFile(path);
        Cells(Encoding.UTF8.GetBytes(header)).EndRow();
    }

    /// <summary>Encodes cells that many rows repeat, for <see cref="Cells"/>. Each is a text, a number or null.</summary>
    public static byte[] Encode(params ReadOnlySpan<object?> cells)
    {
        var text = new StringBuilder();
        foreach (var cell in cells)
        {
            text.Append(cell is IFormattable number ? number.ToString(null, CultureInfo.InvariantCulture) : Escape((string?)cell))
                .Append(',');
        }

        return Encoding.UTF8.GetBytes(text.ToString(0, text.Length - 1));
    }

    public CsvTable Cells(ReadOnlySpan<byte> encoded)
    {
        if (encoded.Length >= buffer.Length - used)
        {
            Flush();
            file.Stream.Write(encoded);
            return Next(0);
        }

        encoded.CopyTo(buffer.AsSpan(used));
        return Next(encoded.Length);
    }

    public CsvTable Text(string? text)
    {
        var cell = Escape(text);
        return Encoding.UTF8.TryGetBytes(cell, buffer.AsSpan(Room()..^1), out var written)
            ? Next(written)
            : Cells(Encoding.UTF8.GetBytes(cell));
    }

    public CsvTable Whole(long? value)
    {
        var (room, written) = (Room(), 0);
        value?.TryFormat(buffer.AsSpan(room), out written, default, CultureInfo.InvariantCulture);
        return Next(written);
    }

    public CsvTable Number(double? value)
    {
        var (room, written) = (Room(), 0);
        if (value is { } number && double.IsFinite(number))
        {
            // Adding 0 turns −0 into 0.
            (number + 0.0).TryFormat(buffer.AsSpan(room), out written, default, CultureInfo.InvariantCulture);
        }

        return Next(written);
    }

    /// <summary>A number that is known to single precision only.</summary>
    public CsvTable Single(float value)
    {
        var (room, written) = (Room(), 0);
        if (float.IsFinite(value))
        {
            value.TryFormat(buffer.AsSpan(room), out written, default, CultureInfo.InvariantCulture);
        }

        return Next(written);
    }

    public void EndRow() => buffer[used - 1] = (byte)'\n';

    /// <summary>Writes what is buffered, so that a full disk shows before any of several tables is committed.</summary>
    public void Flush()
    {
        file.Stream.Write(buffer, 0, used);
        used = 0;
    }

    public void Commit()
    {
        Flush();
        file.Commit();
    }

    public void Dispose() => file.Dispose();

    /// <summary>A spreadsheet would run a text that starts like a formula; an apostrophe before it keeps it text.</summary>
    private static string Escape(string? text)
    {
        text = text is ['\t' or '\r', ..] || text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..]
            ? $"'{text}"
            : text ?? "";
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private int Room()
    {
        if (buffer.Length - used <= LongestNumber)
        {
            Flush();
        }

        return used;
    }

    private CsvTable Next(int written)
    {
        used += written;
        buffer[used++] = (byte)',';
        return this;
    }
}
