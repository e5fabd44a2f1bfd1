using System.Runtime.CompilerServices;

namespace FlexSim.Models.Flexibility.Safe;

/// <summary>An offered point that an OPF found too near to the true boundary, or beyond it.</summary>
/// <param name="Point">The point, in y.</param>
/// <param name="Boundary">The boundary point that the OPF found.</param>
internal readonly record struct Leak(PccPoint Point, BoundaryPoint Boundary)
{
    /// <summary>How far outside the point is; negative inside.</summary>
    public double Height => Boundary.Height(Point);
}

/// <summary>Picks the points of an offered surface that are most likely to be undeliverable, and tests them by OPF.</summary>
/// <param name="explorer">The OPFs.</param>
/// <param name="clearance">How far inside the boundary a point must be to pass.</param>
internal sealed class LeakSearch(RegionExplorer explorer, double clearance)
{
    /// <summary>A batch tests one point in each cell of this size; corners have cells a tenth as wide.</summary>
    private const double Cell = 0.06;

    /// <summary>A ray that meets the boundary at a cosine below this says little about the point it was aimed at.</summary>
    private const double Grazing = 0.25;

    /// <summary>A ray that ends further than this from its point may have left the region and come back.</summary>
    private const double Overshoot = 0.03;

    // How fast the boundary is feared to fall away from a tangent plane, as a factor on the squared distance.
    private const double FaceDoubt = 0.08;
    private const double EdgeDoubt = 0.15;
    private const double CornerDoubt = 1.5;

    /// <summary>The share of what the boundary is seen to fall at three times the distance. A parabola has a ninth.</summary>
    private const double BendDoubt = 0.15;

    /// <summary>Tests a batch of the riskiest probes, and takes them and all that are beyond doubt out of the list.</summary>
    public List<Leak> TestNext(List<Probe> probes, int most)
    {
        var suspects = TakeSuspects(probes, most).ToLookup(s => explorer.HasRays && Outward(s.Point).Dot(s.Normal) > Grazing);
        List<BoundaryPoint> unsure = [.. suspects[false]];
        List<Leak> leaks = [];
        foreach (var (suspect, end) in suspects[true].Zip(explorer.Follow([.. suspects[true].Select(s => (s.Point, 1e-3 * Outward(s.Point)))])))
        {
            if (end is { } boundary && (boundary.Point - suspect.Point).Length < Overshoot && !explorer.IsOnVoltageFace(boundary))
            {
                leaks.Add(new Leak(suspect.Point, boundary));
            }
            else
            {
                unsure.Add(suspect);
            }
        }

        foreach (var (suspect, nearest) in unsure.Zip(explorer.Project([.. unsure.Select(s => s.Point + 2 * clearance * Along(s.Point, s.Normal))])))
        {
            if (nearest is { } boundary && !explorer.IsOnVoltageFace(boundary))
            {
                leaks.Add(new Leak(suspect.Point, boundary));
            }
        }

        leaks.RemoveAll(leak => leak.Height < -clearance);
        return leaks;
    }

    private PccPoint Outward(PccPoint y) => Along(y, y);

    /// <summary>A unit direction. At a limit of the PCC's voltage it stays on that face, since the box is exact there.</summary>
    private PccPoint Along(PccPoint y, PccPoint direction)
    {
        var kept = explorer.AtVoltageLimit(y) ? explorer.Frame.Gather(explorer.Frame.Spread(direction) with { V = 0 }) : direction;
        return kept.Length > 1e-12 ? kept.Unit() : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<BoundaryPoint> TakeSuspects(List<Probe> probes, int most)
    {
        var queue = new PriorityQueue<(Probe Probe, PccPoint Normal), double>();
        foreach (var probe in probes)
        {
            var witness = explorer.Cloud.Witness(probe.Point);
            if (Risk(probe, witness) is var risk && risk > -clearance)
            {
                queue.Enqueue((probe, witness.Normal), -risk);
            }
        }

        probes.Clear();
        List<BoundaryPoint> suspects = [];
        HashSet<(int, int, int, bool)> taken = [];
        while (queue.TryDequeue(out var next, out _))
        {
            var (y, corner) = (next.Probe.Point, next.Probe.Feature == Feature.Corner);
            var cell = (corner ? 10 : 1) / Cell * y;
            if (suspects.Count < most && taken.Add(((int)Math.Floor(cell.P), (int)Math.Floor(cell.Q), (int)Math.Floor(cell.V), corner)))
            {
                suspects.Add(new BoundaryPoint(y, next.Normal));
            }
            else
            {
                probes.Add(next.Probe);
            }
        }

        return suspects;
    }

    /// <summary>How far outside a probe may be: its height over the witness's plane, and what the boundary may fall below that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Risk(Probe probe, BoundaryPoint witness)
    {
        var height = witness.Height(probe.Point);
        var aside = probe.Point - witness.Point - height * witness.Normal;
        var risk = height + (probe.Feature == Feature.Face ? FaceDoubt : probe.Feature == Feature.Edge ? EdgeDoubt : CornerDoubt) * aside.Dot(aside);
        if (risk + aside.Length * BendDoubt < -clearance)
        {
            return risk;
        }

        var beyond = witness.Point + 3 * aside;
        return risk + Math.Min(BendDoubt * Math.Max(0, explorer.Cloud.Witness(beyond).Height(beyond)), 2 * aside.Dot(aside));
    }
}
