using FlexSim.Models.Flexibility;
using FlexSim.Models.Pieces;

namespace FlexSim.Models.Offers.Economic;

/// <summary>
/// Tests an offered surface by OPF. A <i>leak</i> is an offered point that the feeder cannot reach. The TSO lands on corners and
/// edges, and that is where pieces stick out, so every corner is tested, and each edge and face at points a short way apart.
/// </summary>
internal sealed class LeakCheck(BoundaryFit boundary, OfferFrame frame)
{
    private const int MostRounds = 16;

    /// <summary>How many times a test that passes, but with room that is running out, leads to another further on.</summary>
    private const int MostFollowUps = 2;

    /// <summary>Each round closes its leaks with this many times the margin of the last, so that stubborn ones end too.</summary>
    private const double CautionGrowth = 1.5;

    /// <summary>A leak shallower than this in y is lost in the solver's accuracy. It is closed, but not tested again.</summary>
    private const double Negligible = 4e-6;

    /// <summary>A corner that has moved further than this in y since its test is tested again.</summary>
    private const double CornerRadius = 0.03;

    private readonly Dictionary<(int, int, int), List<SurfacePoint>> passed = [];
    private readonly List<PccPoint> leaks = [];

    /// <summary>Tests the parts of the surface near the markets, so that the next fit knows the boundary well there.</summary>
    public void TestWhereStrict()
    {
        var strict = boundary.Trace().FindAll(point => boundary.DepthAt(point.At) < Resolution.Whole.LoosestDepth / 5);
        Test(Due(strict), caution: 1, reach: 0);
    }

    /// <summary>
    /// Closes the leaks, by steps that only take points away and so leave the passed tests valid. False if some are left after
    /// the last round, or nothing else is.
    /// </summary>
    public bool Seal()
    {
        passed.Clear();
        leaks.Clear();
        for (var round = 0; round < MostRounds; round++)
        {
            boundary.Cover();
            var surface = boundary.Trace();
            var due = Due(surface);
            leaks.Clear();
            for (var step = 0; step <= MostFollowUps && due.Count > 0; step++)
            {
                due = Test(due, Math.Pow(CautionGrowth, round), reach: Wireframe.Spacing * 0.6 / (1 << step));
            }

            if (leaks.Count == 0)
            {
                boundary.Cover();
                return surface.Count > 0 || frame.Free == default;
            }
        }

        return false;
    }

    /// <summary>Closes those of some offered points that leak.</summary>
    public void Mend(IEnumerable<PccPoint> points)
    {
        leaks.Clear();
        var due = points.Select(y => (new SurfacePoint(y, []), new Probe(y, default, 0)));
        Test([.. due], CautionGrowth * CautionGrowth, reach: 0);
        if (leaks.Count > 0)
        {
            boundary.Cover();
        }
    }

    /// <summary>The points that are near a leak, or far from any passed point at which as many pieces meet.</summary>
    private List<(SurfacePoint Point, Probe Probe)> Due(List<SurfacePoint> surface)
    {
        List<(SurfacePoint, Probe)> due = [];
        HashSet<(Piece, Piece, int, (int, int, int))> taken = [];
        foreach (var point in surface)
        {
            var (y, pieces) = point;
            var radius = pieces.Length == frame.Free.Dot(frame.Free) ? CornerRadius : Wireframe.Spacing * Sparseness(y);
            var isVouched = passed.TryGetValue(Cell(y), out var near)
                && near.Exists(test => test.Pieces.Length >= pieces.Length && (test.At - y).Length < radius)
                && !leaks.Exists(leak => (leak - y).Length < Wireframe.Spacing / 3);
            if (!isVouched && taken.Add((pieces[0], pieces[^1], pieces.Length, y.Cell(radius * 0.8)))
                && boundary.ProbeAt(point) is { Clearance: > 0 } probe)
            {
                due.Add((point, probe));
            }
        }

        return due;
    }

    /// <summary>Tests some points, and returns those within a reach of them that their results cast doubt on.</summary>
    private List<(SurfacePoint Point, Probe Probe)> Test(
        List<(SurfacePoint Point, Probe Probe)> due, double caution, double reach)
    {
        var (limits, findings) =
            (new PieceTable(boundary.Pieces), boundary.Prober.Find(due.ConvertAll(test => test.Probe), isSurvey: false));
        List<(SurfacePoint, Probe)> doubted = [];
        for (var k = 0; k < due.Count; k++)
        {
            var (point, probe) = due[k];
            if (findings[k] is { } found && found.Room < probe.Clearance
                && !(frame.IsBent && found.MissMva < 1.4 * BoundaryFit.SlackMva))
            {
                Close(probe, found, caution, isHeld: boundary.DemandAt(found, caution).Floor <= limits.Max(found.At));
                continue;
            }

            // The boundary behind a point that passes is worth keeping where the pieces are far from it.
            if (findings[k] is { OnRay: true } behind && boundary.DemandAt(behind, 1) is var demand
                && limits.Max(behind.At) is var height
                && (height < demand.Floor - demand.Band(0) / 6 || height > 2 * demand.Ceiling(0)))
            {
                boundary.Learn(behind, caution: 1);
            }

            (passed.TryGetValue(Cell(point.At), out var near) ? near : passed[Cell(point.At)] = []).Add(point);
            if (findings[k] is { OnRay: true } seen && Closing(point, probe, seen, reach) is { } next
                && limits.Max(next.At) < Negligible
                && boundary.ProbeAt(next) is { Clearance: > 0 } further)
            {
                doubted.Add((next, further));
            }
        }

        return doubted;
    }

    /// <summary>
    /// The surface point past which the true boundary's tangent says that the room runs out; null if not within reach.
    /// </summary>
    private SurfacePoint? Closing(SurfacePoint point, Probe probe, Finding seen, double reach)
    {
        var (uphill, room) = (point.Along(seen.Normal) * frame.Free, seen.Room * seen.Normal.Dot(probe.Outward));
        return uphill.Length * reach > room && room > 0
            && SurfacePoint.Settle(
                point.At + Math.Min(0.8 * reach, 3 * room / uphill.Length) * uphill.Unit(), point.Pieces, reach) is { } y
            ? point with { At = y }
            : null;
    }

    private void Close(Probe probe, Finding found, double caution, bool isHeld)
    {
        boundary.Learn(found, caution);
        if (found.Room < -Negligible)
        {
            leaks.Add(probe.At);
        }

        // Past a true edge, the limits can hold the boundary point and still let the probe out. Caution deepens a shallow cut.
        if (isHeld || !found.OnRay || caution > 1)
        {
            var depth = probe.Clearance - found.Room;
            var extra = (caution - 1) * Math.Min(depth, 10 * boundary.DepthAt(probe.At));
            boundary.Exclude(probe.Pushed, found.Normal, Math.Min(0.7 * caution * depth, depth + extra), caution);
        }
    }

    /// <summary>A boundary strays from its tests with the square of their distance, so a wider margin needs fewer.</summary>
    private double Sparseness(PccPoint y) =>
        Math.Clamp(Math.Sqrt(boundary.DepthAt(y) / Resolution.Whole.LoosestDepth), 1, 2);

    private static (int, int, int) Cell(PccPoint y) => y.Cell(2 * Wireframe.Spacing);
}
