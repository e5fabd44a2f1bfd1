using System.Text.Json;
using FlexSim.Actors.Protocol;
using FlexSim.Models;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Models.Offers;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.Reports;

namespace FlexSim.Simulation.Offers;

/// <summary>One DSO's offer, made outside any run.</summary>
/// <param name="Name">The DSO's name, which its seed derives from as in a run.</param>
/// <param name="Feeder">Its feeder.</param>
/// <param name="Settings">How to make the offer.</param>
internal sealed record RegionJob(string Name, Feeder Feeder, OfferSettings Settings)
{
    public long Seed { get; init; } = 1;

    /// <summary>The period that the offer is for.</summary>
    public int Period { get; init; }

    /// <summary>The period in which a run would have made it.</summary>
    public int SeedPeriod { get; init; }

    public int Threads { get; init; } = 1;

    /// <summary>Where to write the offer.</summary>
    public string? OfferPath { get; init; }

    /// <summary>Where to write the report.</summary>
    public string? ReportPath { get; init; }

    /// <summary>At how many fresh points to evaluate the offer.</summary>
    public int? EvaluationPoints { get; init; }

    /// <param name="progress">Hears of each stage.</param>
    /// <param name="cancellation">Stops the work.</param>
    public RegionSummary Run(Action<string> progress, CancellationToken cancellation)
    {
        CheckPaths();
        progress("Making the offer");
        var result = OfferMaker.Make(Feeder, Settings, Seeds.Derive(Seed, Name, SeedPeriod), Threads, cancellation);
        if (ReportPath is not null)
        {
            RegionReport.Write(WithFolder(ReportPath), Name, result);
        }

        if (result.Offer is not { } offer)
        {
            return new RegionSummary(Settings, result, OfferBytes: null, Evaluation: null);
        }

        if (OfferPath is not null)
        {
            using var text = new MemoryStream();
            using (var json = new Utf8JsonWriter(text))
            {
                OfferJson.Write(json, offer);
            }

            AtomicFile.Write(WithFolder(OfferPath), [.. text.ToArray(), (byte)'\n']);
        }

        progress("Evaluating the offer");
        var seed = Seeds.Derive(Seed, Name, -1);
        return new RegionSummary(
            Settings,
            result,
            new Exchange { Period = Period, Dso = Name, Offer = offer.ToData() }.CalculateSize(),
            EvaluationPoints is { } count ? OfferEvaluation.Of(Feeder, offer, count, seed, Threads, cancellation) : null)
        {
            Regret = EvaluationPoints is { } terms
                ? RegretEvaluation.Of(Feeder, offer, terms, seed, Threads, cancellation)
                : null,
        };
    }

    private static void CheckPath(string? path, string kind, Action<string> checkOwn)
    {
        if (path is not null && (path.Length == 0 || Directory.Exists(path)))
        {
            throw new InputException(path, 0, $"This is no file that {kind} could be written to.", "Give a file's name.");
        }

        if (path is not null)
        {
            checkOwn(path);
        }
    }

    private static string WithFolder(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        return path;
    }

    private void CheckPaths()
    {
        CheckPath(OfferPath, "an offer", OwnFiles.CheckOffer);
        CheckPath(ReportPath, "a report", OwnFiles.CheckReport);
        if (OfferPath is not null && ReportPath is not null && Path.GetFullPath(OfferPath) == Path.GetFullPath(ReportPath))
        {
            throw new InputException(
                OfferPath, 0, "The offer and the report would be the same file.", "Give --report another name.");
        }
    }
}
