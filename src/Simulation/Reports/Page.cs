using System.Text;
using System.Text.Json;

namespace FlexSim.Simulation.Reports;

/// <summary>
/// One offline HTML file. Its data comes first, so that it can be written as it is read; the text that sums the data up, the
/// figures and the scripts follow on <see cref="Commit"/>.
/// </summary>
internal sealed class Page : IDisposable
{
    public const string FileName = "report.html";

    private readonly AtomicFile file;
    private readonly string title;

    public Page(string path, string title)
    {
        OwnFiles.CheckReport(path);
        (file, this.title) = (new AtomicFile(path), title);

        // The default encoder escapes <, > and &, so no name can end the script element.
        Data = new Utf8JsonWriter(file.Stream);
        Data.WriteStartObject();
    }

    /// <summary>The object that the scripts draw from.</summary>
    public Utf8JsonWriter Data { get; }

    /// <summary>Writes the data so far to the file.</summary>
    public void Flush()
    {
        if (Data.BytesCommitted == 0)
        {
            Copy("head.html");
            Write($"<title>{Html.Text(title)} · FlexSim</title>\n<style>\n");
            Copy("report.css");
            Write("</style>\n<script id=\"data\" type=\"application/json\">");
        }

        Data.Flush();
    }

    /// <param name="answer">The text that the page opens with.</param>
    /// <param name="figures">The asset that lays out the figures; null for a page without any.</param>
    /// <param name="scripts">The assets that draw them.</param>
    public void Commit(Html answer, string? figures, params ReadOnlySpan<string> scripts)
    {
        Data.WriteEndObject();
        Flush();
        Write($"</script>\n</head>\n<body>\n<main>\n{answer}");
        if (figures is not null)
        {
            Copy(figures);
            Write("</main>\n");
            Script("plotly.LICENSE.txt", "plotly.js");
            Script(["charts.js", .. scripts]);
        }

        Write($"{(figures is null ? "</main>\n" : "")}</body>\n</html>\n");
        file.Commit();
    }

    /// <summary>Drops what is not committed. The JSON writer is left alone, since disposing it would write.</summary>
    public void Dispose() => file.Dispose();

    private void Script(params ReadOnlySpan<string> assets)
    {
        Write("<script>\n");
        foreach (var asset in assets)
        {
            Copy(asset);
            Write("\n");
        }

        Write("</script>\n");
    }

    private void Write(string text) => file.Stream.Write(Encoding.UTF8.GetBytes(text));

    private void Copy(string asset)
    {
        using var source = typeof(Page).Assembly.GetManifestResourceStream($"Reports/{asset}")!;
        source.CopyTo(file.Stream, 1 << 16);
    }
}
