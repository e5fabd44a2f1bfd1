using System.Collections.Concurrent;
using System.Text.Json;
using Microsoft.Playwright;

namespace FlexSim.Simulation.Tests.Reports;

/// <summary>The machine's own headless Chromium, offline and far from UTC.</summary>
public sealed class Browser : IAsyncLifetime
{
    private IPlaywright playwright = null!;
    private IBrowser browser = null!;

    public async Task InitializeAsync()
    {
        var program = Environment.GetEnvironmentVariable("PATH")!.Split(Path.PathSeparator)
            .SelectMany(folder =>
                new[] { "chromium", "chromium-browser", "google-chrome" }.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists) ?? throw new FileNotFoundException("The report's tests need chromium on the PATH.");
        playwright = await Playwright.CreateAsync();
        browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = program, Args = ["--enable-unsafe-swiftshader"] });
    }

    public async Task DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }

    /// <summary>Opens a report and waits until its figures are drawn.</summary>
    internal async Task<Tab> OpenAsync(string path)
    {
        var page = await browser.NewPageAsync(new() { Offline = true, TimezoneId = "Pacific/Auckland" });
        var tab = new Tab(page, new Uri(path).AbsoluteUri);
        await page.GotoAsync(new Uri(path).AbsoluteUri);
        await tab.UntilAsync("document.body.dataset.ready");
        return tab;
    }
}

/// <summary>An open report. Closing it fails the test if it logged an error or asked for anything outside its file.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = new();
    private readonly TaskCompletionSource crashed = new();

    public Tab(IPage page, string address)
    {
        Page = page;
        page.SetDefaultTimeout(180_000);
        page.PageError += (_, error) =>
        {
            faults.Enqueue(error);
            crashed.TrySetResult();
        };
        page.Console += (_, message) => Note(message.Type == "error", message.Text);
        page.Request += (_, request) =>
            Note(request.Url != address && request.Url.Split(':')[0] is not ("data" or "blob"), request.Url);

        void Note(bool isFault, string text)
        {
            if (isFault)
            {
                faults.Enqueue(text);
            }
        }
    }

    public IPage Page { get; }

    public async Task UntilAsync(string condition)
    {
        await await Task.WhenAny(Page.WaitForFunctionAsync(condition), crashed.Task);
        Assert.Empty(faults);
    }

    /// <summary>One coordinate of a figure's trace, without the breaks in it.</summary>
    public async Task<double[]> TraceAsync(string figure, string name, char axis)
    {
        var values = await Page.EvaluateAsync<string>(
            "([id, name, axis]) => JSON.stringify(byId(id).data.find(trace => trace.name === name)[axis].filter(known))",
                new[] { figure, name, $"{axis}" });
        return JsonSerializer.Deserialize<double[]>(values)!;
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }
}
