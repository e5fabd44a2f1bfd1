using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Offers.Safe;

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
    /// <summary>Each batch's findings clear other candidates. So smaller ones save OPFs, and cost more ranking.</summary>
    private const int Batch = 250;

    /// <summary>A batch tests one point in each cell of this size; corners have cells a tenth as wide.</summary>
    private const double Cell = 0.09;

    /// <summary>A ray that meets the boundary at a cosine below this says little about the point it was aimed at.</summary>
    private const double Grazing = 0.25;

    /// <summary>A ray that ends further than this from its point may have left the region and come back.</summary>
    private const double Overshoot = 0.03;

    /// <summary>A leak deeper than this may be a poor local optimum, and gets a second opinion.</summary>
    private const double Outlier = 0.004;

    // How fast the boundary is feared to fall away from a tangent plane, as a factor on the squared distance.
    private const double Doubt = 0.05;
    private const double CornerDoubt = 0.3;

    /// <summary>The share of what the boundary is seen to fall at three times the distance. A parabola has a ninth.</summary>
    private const double BendDoubt = 0.15;

    /// <summary>A point this near to the hull is on it, as the samples at a limit of the PCC's voltage are.</summary>
    private const double OnHull = 2e-5;

    /// <summary>A piece of the offered surface this far inside is the wall of a hollow.</summary>
    private const double HollowDepth = 0.08;

    private readonly PriorityQueue<int, double> queue = new();
    private readonly List<(Candidate Candidate, PccPoint Normal)> risky = [];

    /// <summary>The points to judge in the next run.</summary>
    public List<Candidate> Candidates { get; } = new(10_000);

    /// <summary>Points of the last run that were far inside the region.</summary>
    public List<PccPoint> Hollows { get; } = [];

    /// <summary>Tests the riskiest candidates, batch by batch, until none is in doubt.</summary>
    /// <param name="thorough">Whether to go on after a batch that found leaks.</param>
    /// <param name="final">Whether every leak gets a second opinion, since closing it will be costly.</param>
    public List<Leak> Run(bool thorough, bool final)
    {
        Hollows.Clear();
        List<Leak> leaks = [];
        while (Candidates.Count > 0 && (thorough || leaks.Count == 0))
        {
            leaks.AddRange(Test(TakeSuspects(), final ? 0 : Outlier).Where(leak => leak.Height > -clearance));
        }

        Candidates.Clear();
        return leaks;
    }

    /// <summary>A ray through each point measures its room. Where that is in doubt, a projection decides.</summary>
    private List<Leak> Test(List<BoundaryPoint> points, double surprise)
    {
        var suspects = points.ToLookup(s => explorer.HasRays && Along(s.Point, s.Point).Dot(s.Normal) > Grazing);
        List<BoundaryPoint> unsure = [.. suspects[false]];
        List<Leak> leaks = [];
        foreach (var (suspect, end) in suspects[true]
            .Zip(explorer.Follow([.. suspects[true].Select(s => (s.Point, Along(s.Point, s.Point)))], -surprise)))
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

        foreach (var (suspect, nearest) in unsure.Zip(
            explorer.Project([.. unsure.Select(s => s.Point + 2 * clearance * Along(s.Point, s.Normal))])))
        {
            if (nearest is { } boundary && !explorer.IsOnVoltageFace(boundary))
            {
                leaks.Add(new Leak(suspect.Point, boundary));
            }
        }

        return leaks;
    }

    /// <summary>A unit direction. At a limit of the PCC's voltage it stays on that face, since the box is exact there.</summary>
    private PccPoint Along(PccPoint y, PccPoint direction)
    {
        var kept = explorer.AtVoltageLimit(y)
            ? explorer.Frame.Gather(explorer.Frame.Spread(direction) with { V = 0 })
            : direction;
        return kept.Length > 1e-12 ? kept.Unit() : default;
    }

    /// <summary>
    /// Takes a batch of the riskiest candidates, with their expected normals, and drops all that are beyond doubt.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<BoundaryPoint> TakeSuspects()
    {
        risky.Clear();
        foreach (var candidate in Candidates)
        {
            var witness = explorer.Cloud[candidate.Witness ?? explorer.Cloud.Strongest(candidate.Point)];
            if (Risk(candidate, witness) is var risk && risk > -clearance)
            {
                queue.Enqueue(risky.Count, -risk);
                risky.Add((candidate with { Witness = null }, witness.Normal));
            }
            else if (risk < -HollowDepth && (candidate.IsRoot || !explorer.AtVoltageLimit(candidate.Point)))
            {
                Hollows.Add(candidate.Point);
            }
        }

        Candidates.Clear();
        List<BoundaryPoint> suspects = [];
        HashSet<((int, int, int), bool)> taken = [];
        while (queue.TryDequeue(out var next, out _))
        {
            var (candidate, normal) = risky[next];
            var corner = candidate.Feature == Feature.Corner;
            if (suspects.Count < Batch && taken.Add((candidate.Point.Cell(corner ? Cell / 10 : Cell), corner)))
            {
                suspects.Add(new BoundaryPoint(candidate.Point, normal));
            }
            else
            {
                Candidates.Add(candidate);
            }
        }

        return suspects;
    }

    /// <summary>
    /// How far outside a candidate may be. Where the region is convex, the boundary lies between the hull and the tangent planes.
    /// Where it is not, the hull is no help, and the tangent planes are trusted less the more the boundary is seen to bend.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Risk(Candidate candidate, BoundaryPoint witness)
    {
        var (height, overHull) = (witness.Height(candidate.Point), explorer.Hull.Height(candidate.Point));
        var aside = candidate.Point - witness.Point - height * witness.Normal;
        var risk = height + (candidate.Feature == Feature.Corner ? CornerDoubt : Doubt) * aside.Dot(aside);
        if (overHull < height - clearance && risk + 2 * aside.Dot(aside) > -clearance)
        {
            var beyond = witness.Point + 3 * aside;
            risk += Math.Min(BendDoubt * Math.Max(0, explorer.Cloud.Witness(beyond).Height(beyond)), 2 * aside.Dot(aside));
        }

        return overHull > OnHull ? Math.Max(risk, overHull) : risk;
    }
}
