using FlexSim.Models.Flexibility;
using FlexSim.Models.Numerics;
using FlexSim.Models.Pieces;
using FlexSim.Models.Sampling;

namespace FlexSim.Models.Tests.Pieces;

public sealed class PieceTests
{
    private static readonly PccPoint All = new(1, 1, 1);

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void A_piece_has_the_value_and_slope_of_its_polynomial(int seed)
    {
        var random = new Random(seed);
        var piece = new Piece([.. Enumerable.Range(0, Quartic.Count).Select(_ => random.NextDouble() - 0.5)], axis: 0);
        var (polynomial, table) = (Quartic.ToPolynomial(piece.Coefficients), new PieceTable([piece]));
        foreach (var y in Designs.Uniform(20, random))
        {
            Assert.Equal(polynomial.At(y), piece.Near(y).Constant, 1e-12);
            Assert.Equal(polynomial.At(y), table.Max(y), 1e-12);
            Assert.Equal(piece.Near(y).Gradient.Q, table.Slopes(1)[0], 1e-12);
            Assert.All(Enumerable.Range(0, 3), axis =>
            {
                var difference =
                    (polynomial.At(y + PccPoint.Axis(axis, 1e-6)) - polynomial.At(y - PccPoint.Axis(axis, 1e-6))) / 2e-6;
                Assert.Equal(difference, piece.Near(y).Gradient[axis], 1e-7);
                Assert.Equal(difference, polynomial.Slope(y)[axis], 1e-7);
            });
        }
    }

    [Fact]
    public void The_stored_bytes_of_a_piece_keep_their_meaning()
    {
        Polynomial[] pieces = [new([new(0, 0, 0, -0.75), new(0, 1, 0, 1), new(0, 0, 4, 0.25)]), Polynomial.Empty];
        byte[] bytes = [0x85, 0x80, 0x80, 0x80, 0x40, 3, 5, 8, 2, 0, 0];

        Assert.Equal(bytes, PiecePacking.Pack(pieces));
        Assert.Equal(pieces.Select(piece => piece.Terms), PiecePacking.Unpack(bytes).Select(piece => piece.Terms));
        Assert.Throws<FormatException>(() => PiecePacking.Unpack(bytes[..7]));
    }

    [Fact]
    public void The_wireframe_has_every_corner_of_a_cube_with_a_curved_lid_and_one_corner_cut_off()
    {
        var lid = new double[Quartic.Count];
        (lid[0], lid[Quartic.IndexOf(0, 1, 0)], lid[Quartic.IndexOf(2, 0, 0)]) = (-0.5, 1, 0.3);
        Piece[] limits = [new(lid, axis: 1), Piece.Flat(new(-1, -1, -0.9), 0, -1 * All, axis: 0)];

        var points = Wireframe.Of(limits, All, new Random(1));

        PccPoint[] expected =
        [
            new(1, -1, 1), new(1, -1, -1), new(-1, -1, 1), new(-1, -1, -0.9), new(-0.9, -1, -1), new(-1, -0.9, -1),
            new(1, 0.2, 1), new(1, 0.2, -1), new(-1, 0.2, 1), new(-1, 0.2, -1),
        ];
        var corners = points.FindAll(point => point.Pieces.Length == 3);
        Assert.Equal(expected.Length, corners.Count);
        Assert.All(expected, y => Assert.Contains(corners, corner => (corner.At - y).Length < 1e-8));
        Assert.All(points, point => Assert.Equal(0, new PieceTable(limits.Concat(Wireframe.Walls)).Max(point.At), 1e-8));
    }

    [Theory, InlineData(1), InlineData(2), InlineData(3)]
    public void An_envelope_finds_the_pieces_behind_its_samples(int seed)
    {
        var random = new Random(seed);
        Polynomial[] truth =
        [
            new([new(2, 0, 0, 0.3), new(0, 2, 0, 0.2)]),
            new([new(0, 0, 0, -1), new(1, 0, 0, 4), new(0, 2, 0, -0.3), new(1, 1, 1, 0.1)]),
            new([new(0, 0, 0, -30), new(0, 1, 0, -50), new(0, 0, 2, 5)]),
        ];
        var envelope = new Envelope(All, mostPieces: 12, axisOf: null);
        foreach (var y in Designs.Uniform(400, random))
        {
            var top = truth.MaxBy(piece => piece.At(y))!;
            envelope.Add(new Demand(DemandKind.Touch, y, top.At(y), top.Slope(y)) { Depth = 1e-6, Tolerance = 1e-4 });
        }

        envelope.Improve(splits: 5);

        var table = new PieceTable(envelope.Pieces);
        Assert.InRange(table.Pieces.Length, 3, 5);
        Assert.All(Designs.Uniform(400, random), y => Assert.Equal(truth.Max(piece => piece.At(y)), table.Max(y), 1e-3));
    }

    [Fact]
    public void A_projection_meets_the_conditions_of_an_optimum()
    {
        var random = new Random(4);
        List<(int Face, double Multiplier)> active = [];
        for (var trial = 0; trial < 200; trial++)
        {
            Plane[] faces = [.. Designs.Uniform(12, random).Select(normal => new Plane(-random.NextDouble(), normal.Unit()))];
            var point = 4 * Designs.Uniform(1, random)[0];

            var nearest = Projection.Onto(point, faces, active)!.Value;

            Assert.All(faces, face => Assert.True(face.At(nearest) < 1e-9));
            Assert.All(active, one => Assert.True(one.Multiplier >= 0 && faces[one.Face].At(nearest) > -1e-9));
            Assert.Equal(
                0, active.Aggregate(nearest - point, (sum, one) => sum + one.Multiplier * faces[one.Face].Gradient).Length, 1e-9);
        }

        Assert.Null(Projection.Onto(default, [new Plane(1, new(1, 0, 0)), new Plane(1, new(-1, 0, 0))], active));
    }

    [Fact]
    public void A_soft_bound_gives_way_by_its_softness()
    {
        // (x − 3)² + (y − 1)² + (x + y − 2)² / 0.5 is least at x = 2.2, y = 0.2. The bound y ≤ 5 plays no part.
        var (squares, row, x) = (new SoftBoundedSquares(), new double[SoftBoundedSquares.Width], new double[2]);
        squares.Clear(2);
        squares.AddSquare(0, target: 3, weight: 1);
        squares.AddSquare(1, target: 1, weight: 1);
        squares.Factor();
        row[1] = 1;
        squares.AddBound(row, scale: 1, limit: 5, soft: 0.5);
        row[0] = 1;
        squares.AddBound(row, scale: 1, limit: 2, soft: 0.5);

        squares.Solve(x);

        Assert.Equal([2.2, 0.2], x, (a, b) => Math.Abs(a - b) < 1e-9);
    }
}
