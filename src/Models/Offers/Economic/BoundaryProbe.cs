using FlexSim.Models.Flexibility;
using FlexSim.Models.ReducedSpace;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Offers.Economic;

/// <summary>A point to test, in y, with the way out of the region there and the room that it must have that way.</summary>
/// <param name="At">The point.</param>
/// <param name="Outward">A unit direction; zero to ask for the nearest boundary point wherever it is.</param>
/// <param name="Clearance">The room.</param>
internal readonly record struct Probe(PccPoint At, PccPoint Outward, double Clearance)
{
    public PccPoint Pushed => At + Clearance * Outward;
}

/// <summary>A point of the true boundary, in y.</summary>
/// <param name="At">The point.</param>
/// <param name="Normal">Its outward unit normal.</param>
/// <param name="Room">How far the probe is inside it; negative outside.</param>
/// <param name="OnRay">Whether a ray found it. A projection often ends on an edge, whose normal is that of no face.</param>
/// <param name="MissMva">By how much a dispatch would miss the pushed probe at most.</param>
internal readonly record struct Finding(PccPoint At, PccPoint Normal, double Room, bool OnRay, double MissMva);

/// <summary>
/// Asks the feeder where its boundary is near some points: along a ray, and by a projection where that says nothing.
/// </summary>
internal sealed class BoundaryProbe(Sampler sampler, OfferFrame frame)
{
    /// <summary>
    /// A ray that ends further on than this may have left the region and come back, or left a bent frame's line.
    /// </summary>
    private const double MostRoom = 0.1;

    /// <summary>A ray that meets the boundary at a cosine below this says little about the point that it was aimed at.</summary>
    private const double Grazing = 0.05;

    /// <summary>Distances count alike in p and q, so that the solver sees no steeper curvature than the losses'.</summary>
    private readonly PccPoint metric = new(
        frame.Free.P > 0 ? Math.Max(frame.Scale.P, frame.Scale.Q) : double.PositiveInfinity,
        frame.Free.Q > 0 ? Math.Max(frame.Scale.P, frame.Scale.Q) : double.PositiveInfinity,
        frame.Scale.V);

    /// <summary>
    /// The boundary near each probe; null for one that is feasible with its clearance and no boundary in sight.
    /// </summary>
    /// <param name="probes">The probes.</param>
    /// <param name="isSurvey">Whether they need no verdict, so that any boundary point on a ray will do.</param>
    public Finding?[] Find(IReadOnlyList<Probe> probes, bool isSurvey)
    {
        var found = new Finding?[probes.Count];
        int[] rays = [.. Enumerable.Range(0, probes.Count).Where(k => probes[k].Outward != default)];
        var ends = sampler.With(restarts: 0, fallsBack: false)
            .Solve(rays, k => probes[k].At, (solver, k) => Ray(solver, probes[k]), k => frame.ToX(probes[k].At));
        foreach (var (k, end) in rays.Zip(ends))
        {
            // A ray may graze a sliver's tip from far off, so there only a projection says how deep a leak is.
            var isTelling = isSurvey || (end?.Value < MostRoom && (!frame.IsBent || end.Value >= probes[k].Clearance));
            if (end is not null && isTelling && Read(end, probes[k]) is { } on && on.Normal.Dot(probes[k].Outward) > Grazing)
            {
                found[k] = on with { Room = end.Value, OnRay = true, MissMva = double.PositiveInfinity };
            }
        }

        int[] unsure = [.. Enumerable.Range(0, probes.Count).Where(k => found[k] is null)];
        var nearest = sampler.With(isSurvey ? 0 : FastRegionSolver.SecondOpinions, fallsBack: !isSurvey).Solve(
            unsure, k => probes[k].At, (solver, k) => Nearest(solver, frame.ToX(probes[k].Pushed)), k => frame.ToX(probes[k].At));
        foreach (var (k, sample) in unsure.Zip(nearest))
        {
            found[k] = sample?.Value > 2 * sampler.Accuracy.Violation ? Read(sample, probes[k]) : null;
        }

        return found;
    }

    /// <summary>
    /// A sample as a projection's finding; null on a limit of the PCC's voltage, which the cube states exactly.
    /// </summary>
    private Finding? Read(RegionSample sample, Probe probe)
    {
        var (y, pcc) = (frame.ToY(sample.Point), sampler.Feeder.Pcc);
        var slope = frame.SlopeInY(y, sample.Gradient) * frame.Free;
        if (!double.IsNormal(slope.Length) || (Math.Abs(slope.Unit().V) > 1 - 1e-6
            && Math.Min(sample.Point.V - pcc.MinVoltagePu, pcc.MaxVoltagePu - sample.Point.V) < 1e-7))
        {
            return null;
        }

        // The height over the tangent plane in x holds however far the projection slid along a bent face.
        var height = sample.Gradient.Dot((frame.ToX(probe.Pushed) - sample.Point) * frame.Free);
        return new Finding(
            y, slope.Unit(), probe.Clearance - height / slope.Length, OnRay: false,
            height / double.Hypot(sample.Gradient.P, sample.Gradient.Q));
    }

    private RegionSample? Ray(IRegionSolver solver, Probe probe)
    {
        var (y, d) = (probe.At, probe.Outward);
        var step = new PccPoint(frame.P.Slope(y).Dot(d), frame.Q.Slope(y).Dot(d), frame.Scale.V * d.V);

        // The solver's error need only be small against the room asked for.
        var room = probe.Clearance * Math.Min(frame.Scale.P, frame.Scale.Q) / sampler.Model.ScaleMva;
        (solver as FastRegionSolver)?.Solver.Accuracy = new Accuracy(
            Math.Clamp(room / 100, Accuracy.Pieces.Violation, 50 * Accuracy.Pieces.Violation),
            Math.Clamp(room / 4, Accuracy.Pieces.Gain, 200 * Accuracy.Pieces.Gain));
        var origin = Delivery.OffVoltageLimit(sampler.Feeder.Pcc, frame.ToX(y));
        return solver is not FastRegionSolver fast ? (frame.Free is { P: > 0, Q: > 0 } ? solver.Ray(origin, step) : null)
            : fast.QuickRay(origin, step, held: frame.Free with { V = 1 }) is not { } end ? null
            : end.Value < -10 * probe.Clearance && fast.PrefersLosses ? fast.Reconsider(end)
            : end;
    }

    /// <summary>At a limit of the PCC's voltage the cube is exact, so the projection stays there.</summary>
    private RegionSample? Nearest(IRegionSolver solver, PccPoint x)
    {
        var held = Delivery.OffVoltageLimit(sampler.Feeder.Pcc, x);
        return (held != x ? solver.Nearest(held, metric with { V = 0 }) : null) ?? solver.Nearest(x, metric);
    }
}
