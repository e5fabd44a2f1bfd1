using System.Text.Json;
using FlexSim.Models.Flexibility;

namespace FlexSim.Simulation.Reports;

/// <summary>
/// Packs offers for drawing; <c>offer.js</c> unpacks them. An offer is its frame as 12 floats, then its region, cuts, cost terms, cost
/// planes and equalities. Each of those starts with 16 bits: a polynomial with the place of its powers in a shared list, planes with
/// their count. Coefficients keep the upper three bytes of a float, which is five digits.
/// </summary>
internal sealed class OfferPacker
{
    private readonly Dictionary<string, int> powerLists = [];
    private readonly List<byte> packed = [];

    /// <summary>Whether the list of powers has room for the polynomials of another offer.</summary>
    public bool HasRoom => powerLists.Count < ushort.MaxValue - 100;

    /// <summary>The size of that list so far.</summary>
    public long PowerBytes { get; private set; }

    public byte[] Pack(Offer offer)
    {
        packed.Clear();
        foreach (var point in (ReadOnlySpan<PccPoint>)[offer.Min, offer.Max, offer.Center, offer.Scale])
        {
            Add(point, bytes: 4);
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

    private void Add(Polynomial polynomial)
    {
        var terms = polynomial.Terms;
        var letters = new char[3 * terms.Count];
        for (var t = 0; t < terms.Count; t++)
        {
            (letters[3 * t], letters[3 * t + 1], letters[3 * t + 2]) = ((char)('A' + terms[t].I), (char)('A' + terms[t].J), (char)('A' + terms[t].K));
        }

        var powers = new string(letters);
        PowerBytes += powerLists.TryAdd(powers, powerLists.Count) ? powers.Length + 3 : 0;
        AddCount(powerLists[powers]);
        for (var t = 0; t < terms.Count; t++)
        {
            Add(terms[t].Coefficient, bytes: 3);
        }
    }

    private void Add(IReadOnlyList<Plane> planes)
    {
        AddCount(planes.Count);
        foreach (var plane in planes)
        {
            Add(plane.Constant, bytes: 3);
            Add(plane.Gradient, bytes: 3);
        }
    }

    private void AddCount(int count) => packed.AddRange((byte)count, (byte)(count >> 8));

    private void Add(PccPoint point, int bytes)
    {
        Add(point.P, bytes);
        Add(point.Q, bytes);
        Add(point.V, bytes);
    }

    private void Add(double value, int bytes)
    {
        var rounded = BitConverter.SingleToUInt32Bits((float)value) + (bytes == 3 ? 0x80u : 0);
        for (var place = 4 - bytes; place < 4; place++)
        {
            packed.Add((byte)(rounded >> 8 * place));
        }
    }
}
