using System.Numerics.Tensors;
using System.Text.Json;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Pieces;

namespace FlexSim.Simulation.Reports;

/// <summary>
/// Packs offers for drawing; <c>offer.js</c> unpacks them. An offer is a byte for its form and its box as 12 floats. One of
/// polynomials goes on with its region, cuts, cost terms, cost planes and equalities; one of pieces with its frame, its base
/// cost, its limits and its costs. Each list starts with 16 bits: a polynomial with the place of its powers in a shared list,
/// planes with their count, pieces with their bytes. A coefficient keeps the upper three bytes of a float; a plane is a power of
/// two and four 16-bit multiples of it.
/// </summary>
internal sealed class OfferPacker
{
    /// <summary>A piece keeps this many bits, which place it to about a pixel.</summary>
    private const int DrawnBits = 12;

    private readonly Dictionary<string, int> powerLists = [];
    private readonly List<byte> packed = [];

    /// <summary>Whether the list of powers has room for the polynomials of another offer.</summary>
    public bool HasRoom => powerLists.Count < ushort.MaxValue - 100;

    /// <summary>The size of that list so far.</summary>
    public long PowerBytes { get; private set; }

    public byte[] Pack(Offer offer)
    {
        packed.Clear();
        packed.Add(offer.Shape is null ? (byte)0 : (byte)1);
        foreach (var point in (ReadOnlySpan<PccPoint>)[offer.Min, offer.Max, offer.Center, offer.Scale])
        {
            Add(point.P, bytes: 4);
            Add(point.Q, bytes: 4);
            Add(point.V, bytes: 4);
        }

        if (offer.Shape is { Frame: var frame } shape)
        {
            Add(frame.P, bytes: 4);
            Add(frame.Q, bytes: 4);
            Array.ForEach([frame.MinPu, frame.MaxPu, shape.BaseCost], number => Add(number, bytes: 4));
            foreach (var pieces in new[] { shape.Limits, shape.Costs }.Select(part => PiecePacking.Pack(part, DrawnBits)))
            {
                AddShort(pieces.Length);
                packed.AddRange(pieces);
            }

            return [.. packed];
        }

        Add(offer.Region);
        Add(offer.Cuts);
        Add(offer.CostTerms);
        Add(offer.CostPlanes);
        foreach (var equality in offer.Equalities)
        {
            Add(equality);
        }

        return [.. packed];
    }

    /// <summary>Each list is a text of three letters a term, with A for the power 0.</summary>
    public void WritePowers(Utf8JsonWriter json)
    {
        json.WriteStartArray("powers");
        foreach (var powers in powerLists.Keys)
        {
            json.WriteStringValue(powers);
        }

        json.WriteEndArray();
    }

    private void Add(Polynomial polynomial, int bytes = 3)
    {
        var terms = polynomial.Terms;
        var letters = new char[3 * terms.Count];
        for (var t = 0; t < terms.Count; t++)
        {
            (letters[3 * t], letters[3 * t + 1], letters[3 * t + 2]) = ((char)('A' + terms[t].I), (char)('A' + terms[t].J),
                (char)('A' + terms[t].K));
        }

        var powers = new string(letters);
        PowerBytes += powerLists.TryAdd(powers, powerLists.Count) ? powers.Length + 3 : 0;
        AddShort(powerLists[powers]);
        for (var t = 0; t < terms.Count; t++)
        {
            Add(terms[t].Coefficient, bytes);
        }
    }

    private void Add(IReadOnlyList<Plane> planes)
    {
        AddShort(planes.Count);
        foreach (var plane in planes)
        {
            ReadOnlySpan<double> numbers = [plane.Constant, plane.Gradient.P, plane.Gradient.Q, plane.Gradient.V];
            var largest = Math.Max(Math.Abs(TensorPrimitives.MaxMagnitude(numbers)), 1e-30);
            var exponent = Math.Min(Math.ILogB(largest) - 14, sbyte.MaxValue);
            packed.Add((byte)exponent);
            foreach (var number in numbers)
            {
                AddShort(short.CreateSaturating(Math.Round(Math.ScaleB(number, -exponent))));
            }
        }
    }

    private void AddShort(int value) => packed.AddRange((byte)value, (byte)(value >> 8));

    private void Add(double value, int bytes)
    {
        var rounded = BitConverter.SingleToUInt32Bits((float)value) + (bytes == 3 ? 0x80u : 0);
        for (var place = 4 - bytes; place < 4; place++)
        {
            packed.Add((byte)(rounded >> 8 * place));
        }
    }
}
