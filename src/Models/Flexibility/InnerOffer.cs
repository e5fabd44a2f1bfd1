namespace FlexSim.Models.Flexibility;

/// <summary>
/// A convex part of a shape, as cuts, equalities and cost planes, for programs that know no other form. It follows from the
/// shape alone, so it is never sent.
/// </summary>
internal sealed record InnerOffer(Plane[] Cuts, Polynomial[] Equalities, Plane[] CostPlanes)
{
    /// <summary>The share of its size that the polytope keeps, against bends of the shape between the points tested.</summary>
    private const double Kept = 0.97;

    private const int Steps = 4;

    public static InnerOffer Of(Offer offer, OfferShape shape)
    {
        // The frame's tangent at the inside point: x = center + Σ u·along, with u = 0 at that point.
        var (frame, free) = (shape.Frame, shape.Frame.Free);
        var center = frame.ToX(shape.Inside);
        PccPoint p = frame.P.Slope(shape.Inside), q = frame.Q.Slope(shape.Inside);
        PccPoint[] along = [.. Enumerable.Range(0, 3).Select(axis => free[axis] > 0
            ? new PccPoint(p[axis], q[axis], axis == 2 ? frame.Scale.V : 0) * free
            : PccPoint.Axis(axis))];
        var volume = along[0].Dot(along[1].Cross(along[2]));
        PccPoint[] across = [.. Enumerable.Range(0, 3).Select(k => 1 / volume * along[(k + 1) % 3].Cross(along[(k + 2) % 3]))];

        // Each limit gives the plane at the first offered point that it stops, then the whole shrinks until it fits.
        List<Plane> faces = [.. from axis in Enumerable.Range(0, 3)
                                from sign in (int[])[-1, 1]
                                select new Plane(sign * shape.Inside[axis] - 1, PccPoint.Axis(axis, sign))];
        var ends = Directions(free).Select(direction => Reach(direction, 4) * direction).OrderBy(end => end.Length).ToList();
        foreach (var end in ends.Where(end => !faces.Exists(face => face.At(end) > -0.02 * end.Length)))
        {
            var normal = Gradient(u => shape.Excess(Y(u)), end).Unit();
            faces.Add(normal.Dot(end) > 0 ? new Plane(-normal.Dot(end), normal) : new Plane(-end.Length, end.Unit()));
        }

        var surface = Surface(faces, free);
        var share = Kept * surface.Aggregate(1.0, (least, u) => Reach(u, least));
        return new InnerOffer(
            [.. faces.Select(face => ToZ(face with { Constant = share * face.Constant }))
                .Where(cut => cut.Gradient != default)
                .Select(cut => new Plane(cut.Constant / cut.Gradient.Length, cut.Gradient.Unit()))],
            [.. Enumerable.Range(0, 2).Where(axis => free[axis] == 0 && offer.Max[axis] > offer.Min[axis])
                .Select(axis => Equality(offer, frame, axis))],
            [.. ends.Where((_, k) => k % 8 == 0).Select(end => 0.7 * share * end).Prepend(default).Select(Tangent).Distinct()]);

        PccPoint Y(PccPoint u) => frame.ToY(center + u.P * along[0] + u.Q * along[1] + u.V * along[2]);

        // How many times a step fits, at most `most`, before it first leaves the shape.
        double Reach(PccPoint step, double most)
        {
            var first = Enumerable.Range(1, Steps).FirstOrDefault(k => shape.Excess(Y(most * k / Steps * step)) > 1e-12);
            double low = first == 0 ? most : most * (first - 1) / Steps, high = first == 0 ? most : most * first / Steps;
            for (var halving = 0; halving < 30 && high - low > 0.002 * high; halving++)
            {
                var middle = (low + high) / 2;
                (low, high) = shape.Excess(Y(middle * step)) > 1e-12 ? (low, middle) : (middle, high);
            }

            return low;
        }

        PccPoint Gradient(Func<PccPoint, double> f, PccPoint u)
        {
            return new PccPoint(Slope(0), Slope(1), Slope(2)) * free;

            double Slope(int axis) => (f(u + PccPoint.Axis(axis, 1e-6)) - f(u - PccPoint.Axis(axis, 1e-6))) / 2e-6;
        }

        Plane Tangent(PccPoint u)
        {
            var slope = Gradient(at => shape.CostPerHour(Y(at)), u);
            return ToZ(new Plane(shape.CostPerHour(Y(u)) - slope.Dot(u), slope));
        }

        Plane ToZ(Plane plane)
        {
            var gradient = free * (plane.Gradient.P * across[0] + plane.Gradient.Q * across[1] + plane.Gradient.V * across[2]);
            return new Plane(plane.Constant + gradient.Dot(offer.Center - center), gradient * offer.Scale);
        }
    }

    private static IEnumerable<PccPoint> Directions(PccPoint free) =>
        (from k in Enumerable.Range(0, 125)
         let direction = new PccPoint(k % 5 - 2, k / 5 % 5 - 2, k / 25 - 2) * free
         where Math.Max(Math.Abs(direction.P), Math.Max(Math.Abs(direction.Q), Math.Abs(direction.V))) == 2
         select direction.Unit()).Distinct();

    /// <summary>A polytope's corners, and the points halfway between any two on one face.</summary>
    private static List<PccPoint> Surface(List<Plane> faces, PccPoint free)
    {
        List<PccPoint> corners = [];
        for (var i = 0; i < faces.Count; i++)
        {
            for (var j = 0; j < i; j++)
            {
                for (var k = 0; k < j; k++)
                {
                    if (Plane.Meet(faces[i], faces[j], faces[k]) is { } corner && faces.TrueForAll(f => f.At(corner) < 1e-9))
                    {
                        corners.Add(corner * free);
                    }
                }
            }
        }

        var between = from face in faces
                      let own = corners.FindAll(corner => face.At(corner) > -1e-9)
                      from a in Enumerable.Range(0, own.Count)
                      from b in own.Take(a)
                      select 0.5 * (own[a] + b);
        return [.. corners.Concat(between).Distinct()];
    }

    /// <summary>z_axis − h(free axes of z), with the frame's polynomial written in z.</summary>
    private static Polynomial Equality(Offer offer, OfferFrame frame, int axis)
    {
        var lead = 1 - axis;
        var y = new Polynomial([.. frame[lead].Terms.Where(term => term.I + term.J == 0)
                .Select(term => term with { Coefficient = -term.Coefficient }),
            new Term(0, 0, 0, offer.Center[lead]), new Term(1 - lead, lead, 0, offer.Scale[lead])]);
        var x = frame[axis].Terms.SelectMany(term => Enumerable.Repeat(y, term.I + term.J).Aggregate(
            new Polynomial([new Term(0, 0, term.K, -term.Coefficient / Math.Pow(frame.Scale[lead], term.I + term.J))]),
            (product, factor) => product.Times(factor)).Terms);
        var rest = Polynomial.Sum(x.Append(new Term(0, 0, 0, offer.Center[axis])));

        // Powers beyond what an offer may have come from products of small terms.
        return new Polynomial([new Term(1 - axis, axis, 0, 1), .. rest.Terms.Where(term => term.K <= Polynomial.MaxDegree)
            .Select(term => term with { Coefficient = term.Coefficient / offer.Scale[axis] })]);
    }
}
