using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using FlexSim.Models.Input;

namespace FlexSim.Simulation.Profiles;

/// <summary>Reads the sheets of an .xlsx file as rows of text, so that they are then treated like any other table.</summary>
internal static class Workbook
{
    /// <summary>The library visits every cell up to a sheet's last row and column, empty or not.</summary>
    private const long MaxCells = 200_000_000;

    // The library asks for Windows-1252 before it looks at the file.
    static Workbook() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static List<Sheet> Read(string path)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            CheckSize(path, file);
            file.Position = 0;
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(file);
            return Sheets(path, reader);
        }
        catch (Exception fault) when (fault is UnauthorizedAccessException or FileNotFoundException)
        {
            throw new InputException(path, 0, $"The file cannot be read: {fault.Message}", "Check the path and its permissions.");
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            // What the library throws for a damaged part depends on the part.
            throw new InputException(
                path, 0, "The file is not an .xlsx workbook, or it is damaged or has a password.",
                "Save it again as .xlsx without a password, or as CSV under a name that ends in .csv.");
        }
    }

    /// <summary>Needs only the archive's directory. No part is unpacked beyond the size that stands there.</summary>
    private static void CheckSize(string path, FileStream file)
    {
        using var archive = file.Length <= Sheet.MaxBytes ? new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true) : null;
        if (archive is null || archive.Entries.Sum(entry => Math.Abs((double)entry.Length)) > Sheet.MaxBytes)
        {
            throw TooLarge(path, $"unpacks to more than the limit of {Sheet.MaxBytes >> 20} MB");
        }
    }

    private static List<Sheet> Sheets(string path, IExcelDataReader reader)
    {
        List<Sheet> sheets = [];
        long cells = 0, characters = 0, count = 0;
        for (var more = reader.ResultsCount > 0; more; more = reader.NextResult())
        {
            if ((cells += (long)reader.RowCount * Math.Max(1, reader.FieldCount)) > MaxCells)
            {
                throw TooLarge(path, $"spans over {MaxCells / 1_000_000} million cells, empty ones included");
            }

            List<Row> rows = [];
            var texts = new string[reader.FieldCount];
            for (var line = 1; reader.Read(); line++)
            {
                var length = 0L;
                for (var column = 0; column < texts.Length; column++)
                {
                    length += (texts[column] = TextOf(reader, column)).Length;
                }

                // A shared string is stored once, however many cells show it.
                if ((characters += length) > Sheet.MaxBytes / sizeof(char) || length > 0 && ++count > Sheet.MaxRows)
                {
                    throw TooLarge(path, $"has over {Sheet.MaxRows} rows or {Sheet.MaxBytes >> 20} MB of text");
                }

                if (length > 0 && new Row(line, texts) is { Width: > 0 } row)
                {
                    rows.Add(row);
                }
            }

            sheets.Add(new Sheet(reader.Name, rows, ""));
        }

        return sheets.Count > 0 ? sheets : throw new InvalidDataException("The workbook has no sheet.");
    }

    private static string TextOf(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        // An empty cell, or one with an error.
        null => "",
        double number => TextOf(number),
        TimeSpan time => TextOf(time),

        // A time of day is stored as a time on the workbook's day 0, in either of its two calendars.
        DateTime { Year: <= 1900 } time => TextOf(time - new DateTime(1899, 12, 31)),
        DateTime { Year: 1904 } time => TextOf(time - new DateTime(1904, 1, 1)),
        DateTime time => time.AddSeconds(0.5).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
        var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>1.234 becomes 1.2340, which cannot be taken for a thousands separator.</summary>
    private static string TextOf(double number) =>
        number.ToString(CultureInfo.InvariantCulture) is var text && text is [.., '.', _, _, _] ? text + "0" : text;

    private static string TextOf(TimeSpan time)
    {
        var seconds = (long)Math.Round(time.TotalSeconds);
        return FormattableString.Invariant($"{seconds / 3600:00}:{seconds / 60 % 60:00}:{seconds % 60:00}");
    }

    private static InputException TooLarge(string path, string how) =>
        new(path, 0, $"The workbook {how}.", "Copy the rows and columns that you need into a new one, or save them as CSV.");
}
