using FlexSim.Models.Flexibility;
using FlexSim.Models.Offers;
using static FlexSim.Simulation.Reports.Html;

namespace FlexSim.Simulation.Reports;

/// <summary>One offer's report: the fitted surface and cost model with the samples behind them.</summary>
internal static class RegionReport
{
    /// <summary>More points of one kind would only hide the surface.</summary>
    private const int MaxDrawnSamples = 20_000;

    public static void Write(string path, string name, OfferResult result)
    {
        using var page = new Page(path, name);
        var (samples, work) = (result.Samples, result.Statistics);
        var answer = new Html("region", name, "p and q count from the distribution grid into the transmission grid");
        var effort = new Card("Solves", Number(work.Solves, "N0"), $"{Number(work.FallbackSolves, "N0")} fell back to IPOPT");
        var time = new Card(
            "Time", Seconds(work.SamplingSeconds + work.FitSeconds), $"of which sampling {Seconds(work.SamplingSeconds)}");
        if (result.Offer is not { } offer)
        {
            page.Commit(answer.Cards(new("Offer", "none", result.Failure ?? "", IsGood: false), effort, time), figures: null);
            return;
        }

        var packer = new OfferPacker();
        page.Data.WriteBase64String("offer", packer.Pack(offer));
        packer.WritePowers(page.Data);
        page.Data.WriteSingles("bbps", [.. Drawn(samples.Bbps).SelectMany(point => Singles(point))]);
        page.Data.WriteSingles("fds", [.. Drawn(samples.Fds).SelectMany(point => Singles(point))]);
        page.Data.WriteSingles("costs", [.. Drawn(samples.Costs)
            .SelectMany(sample => Singles(sample.Point, sample.CostPerHour, offer.CostPerHour(sample.Point)))]);
        answer.Cards(
            Range("Active power", 0, "N2", "MW"), Range("Reactive power", 1, "N2", "Mvar"), Range("Voltage", 2, "0.00#", "pu"),
            new("Samples", Number(samples.Bbps.Count + samples.Fds.Count + samples.Costs.Count, "N0"),
                $"{samples.Bbps.Count} BBPS, {samples.Fds.Count} FDS, {samples.Costs.Count} cost"),
            effort, time);
        page.Commit(answer, "region.html", "offer.js", "mesh.js", "regionFigures.js", "region.js");

        Card Range(string label, int axis, string format, string unit) =>
            new(label, $"{Number(offer.Min[axis], format)} to {Number(offer.Max[axis], format)}", unit);
    }

    private static IEnumerable<T> Drawn<T>(IReadOnlyList<T> samples) =>
        samples.Where((_, k) => k % (1 + (samples.Count - 1) / MaxDrawnSamples) == 0);

    private static float[] Singles(PccPoint point, params double[] more) =>
        [(float)point.P, (float)point.Q, (float)point.V, .. more.Select(value => (float)value)];
}
