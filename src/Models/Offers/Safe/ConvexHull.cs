using System.Runtime.CompilerServices;
using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Offers.Safe;

/// <summary>
/// The convex hull of a growing set of points around the origin. Where a region is convex, all of the hull of its samples
/// is feasible, so the hull bounds the boundary from inside as the tangent planes do from outside.
/// </summary>
internal sealed class ConvexHull
{
    /// <summary>A point less than this outside changes nothing.</summary>
    private const double Negligible = 3e-6;

    private const int Cells = 12;

    private readonly List<int> visible = [];
    private readonly List<(int From, int To, int Outside)> horizon = [];

    /// <summary>A face to start from, by the direction's cell in a cubic grid.</summary>
    private readonly int[] hints = new int[Cells * Cells * Cells];

    private PccPoint[] vertices = new PccPoint[2048];
    private int[] edgeFrom = new int[2048];
    private Face[] faces = new Face[4096];
    private int vertexCount, faceCount;

    /// <summary>Starts as a tiny tetrahedron.</summary>
    public ConvexHull()
    {
        foreach (var corner in (PccPoint[])[new(1, 1, 1), new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1)])
        {
            vertices[vertexCount++] = 1e-3 * corner;
        }

        SetFace(faceCount++, 0, 1, 2, 1, 3, 2);
        SetFace(faceCount++, 1, 0, 3, 0, 2, 3);
        SetFace(faceCount++, 0, 2, 3, 0, 3, 1);
        SetFace(faceCount++, 2, 1, 3, 0, 1, 2);
    }

    /// <summary>How far a point lies above the face that the ray to it passes through; negative inside.</summary>
    public double Height(PccPoint point) => FaceTowards(point).At(point);

    /// <summary>The face that the ray to a point passes through.</summary>
    public Plane FaceTowards(PccPoint point) => faces[Locate(point)].Plane;

    /// <summary>
    /// Unit directions that meet the hull about a given distance apart, however far out or aslant its faces are.
    /// </summary>
    public PccPoint[] Cover(double spacing)
    {
        const int Tiles = 8;
        List<PccPoint> directions = new(3400);
        for (var tile = 0; tile < 6 * Tiles * Tiles; tile++)
        {
            var (axis, side, row, column) = (tile % 3, tile / 3 % 2 * 2 - 1, tile / 6 % Tiles, tile / 6 / Tiles);
            PccPoint a = Meet(0, 0), b = Meet(1, 0), c = Meet(0, 1), d = Meet(1, 1);
            int rows = Pieces(a - b, c - d), columns = Pieces(a - c, b - d);
            for (var k = 0; k < rows * columns; k++)
            {
                directions.Add(Toward((k % rows + 0.5) / rows, (k / rows + 0.5) / columns).Unit());
            }

            PccPoint Toward(double down, double across) => PccPoint.Axis(axis, side)
                + PccPoint.Axis((axis + 1) % 3, 2 * (row + down) / Tiles - 1)
                    + PccPoint.Axis((axis + 2) % 3, 2 * (column + across) / Tiles - 1);

            PccPoint Meet(double down, double across) => Toward(down, across) is var ray && FaceTowards(ray) is var plane
                ? -plane.Constant / plane.Gradient.Dot(ray) * ray
                : default;
        }

        return [.. directions];

        int Pieces(PccPoint one, PccPoint other) =>
            Math.Clamp((int)Math.Round(Math.Max(one.Length, other.Length) / spacing), 2, 12);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(PccPoint point)
    {
        // Drawing each point in by its own tiny amount keeps the samples of a flat face from being exactly coplanar.
        point = (1 - 1e-6 * (vertexCount * 0.6180339887498949 % 1)) * point;
        var start = Locate(point);
        if (!(faces[start].Plane.At(point) > Negligible) || !FindHorizon(start, point))
        {
            return;
        }

        if (vertexCount == vertices.Length)
        {
            Array.Resize(ref vertices, 2 * vertexCount);
            Array.Resize(ref edgeFrom, 2 * vertexCount);
        }

        vertices[vertexCount++] = point;

        // New faces take the places of those that they replace, which keeps the hints good.
        while (visible.Count < horizon.Count)
        {
            visible.Add(faceCount++);
        }

        for (var k = 0; k < horizon.Count; k++)
        {
            var (from, to, outside) = horizon[k];
            ref var kept = ref faces[outside];
            kept.Across[kept.Corner[0] == to ? 0 : kept.Corner[1] == to ? 1 : 2] = visible[k];
            SetFace(visible[k], from, to, vertexCount - 1, outside, visible[edgeFrom[to]], 0);
        }

        for (var k = 0; k < horizon.Count; k++)
        {
            faces[faces[visible[k]].Across[1]].Across[2] = visible[k];
        }
    }

    /// <summary>
    /// Retires the faces that see a point and lists their rim. False, with nothing changed, if rounding made that no simple loop.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindHorizon(int start, PccPoint point)
    {
        visible.Clear();
        horizon.Clear();
        visible.Add(start);
        faces[start].Heir = start;
        for (var k = 0; k < visible.Count; k++)
        {
            ref var face = ref faces[visible[k]];
            for (var side = 0; side < 3; side++)
            {
                ref var next = ref faces[face.Across[side]];
                if (next.Heir < 0 && next.Plane.At(point) > 0)
                {
                    next.Heir = start;
                    visible.Add(face.Across[side]);
                }
                else if (next.Heir < 0)
                {
                    edgeFrom[face.Corner[side]] = horizon.Count;
                    horizon.Add((face.Corner[side], face.Corner[(side + 1) % 3], face.Across[side]));
                }
            }
        }

        var (edge, length) = (0, 0);
        for (; length < horizon.Count && (length == 0 || edge != 0); length++)
        {
            edge = edgeFrom[horizon[edge].To];
        }

        var simple = length >= 3 && length == horizon.Count && edge == 0;
        for (var k = 0; k < visible.Count && !simple; k++)
        {
            faces[visible[k]].Heir = -1;
        }

        return simple;
    }

    /// <summary>Walks across any side that has the point beyond it, as seen from the origin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Locate(PccPoint point)
    {
        var cell = 0.499 * Cells / (Math.Max(Math.Abs(point.P), Math.Max(Math.Abs(point.Q), Math.Abs(point.V))) + 1e-300) * point;
        ref var hint =
            ref hints[((int)(cell.P + Cells / 2) * Cells + (int)(cell.Q + Cells / 2)) * Cells + (int)(cell.V + Cells / 2)];
        var at = hint;
        while (faces[at].Heir >= 0)
        {
            at = faces[at].Heir;
        }

        for (int steps = 0, previous = -1; steps < faceCount; steps++)
        {
            ref var face = ref faces[at];
            PccPoint a = vertices[face.Corner[0]], b = vertices[face.Corner[1]], c = vertices[face.Corner[2]];
            var next = face.Across[0] != previous && a.Cross(b).Dot(point) < 0 ? face.Across[0]
                : face.Across[1] != previous && b.Cross(c).Dot(point) < 0 ? face.Across[1]
                : face.Across[2] != previous && c.Cross(a).Dot(point) < 0 ? face.Across[2] : -1;
            if (next < 0)
            {
                break;
            }

            (previous, at) = (at, next);
        }

        return hint = at;
    }

    private void SetFace(int place, int a, int b, int c, int acrossAb, int acrossBc, int acrossCa)
    {
        if (place >= faces.Length)
        {
            Array.Resize(ref faces, 2 * place);
        }

        ref var face = ref faces[place];
        var normal = (vertices[b] - vertices[a]).Cross(vertices[c] - vertices[a]).Unit();
        (face.Corner[0], face.Corner[1], face.Corner[2]) = (a, b, c);
        (face.Across[0], face.Across[1], face.Across[2]) = (acrossAb, acrossBc, acrossCa);
        (face.Plane, face.Heir) = (new Plane(-normal.Dot(vertices[a]), normal), -1);
    }

    [InlineArray(3)]
    private struct Three
    {
        private int first;
    }

    private struct Face
    {
        public Plane Plane;

        /// <summary>Counter-clockwise from outside.</summary>
        public Three Corner;

        /// <summary>The face across the side that begins at each corner.</summary>
        public Three Across;

        /// <summary>A face that replaced this one; −1 while it is part of the hull.</summary>
        public int Heir;
    }
}
