using FlexSim.Models.Flexibility;

namespace FlexSim.Models.Pieces;

/// <summary>
/// Pieces as they are sent and stored. Each is a run of protobuf varints: a mask of the monomials that it has, in the order of
/// <see cref="Quartic"/>; an exponent e; and each coefficient as a multiple of 2^e. The signed ones are zigzag-encoded.
/// </summary>
internal static class PiecePacking
{
    /// <summary>The bits of a double. Fitted pieces use far fewer, so they lose nothing.</summary>
    private const int AllBits = 52;

    /// <param name="pieces">Polynomials of degree 4 at most.</param>
    /// <param name="mostBits">The most bits for a piece's largest coefficient.</param>
    public static byte[] Pack(IEnumerable<Polynomial> pieces, int mostBits = AllBits)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        foreach (var piece in pieces)
        {
            var coefficients = Quartic.Coefficients(piece);
            var largest = coefficients.Max(Math.Abs);
            var exponent = largest > 0 ? Math.ILogB(largest) + 1 - mostBits : 0;
            var multiples = Array.ConvertAll(coefficients, c => (long)Math.Round(Math.ScaleB(c, -exponent)));
            var spare = Array.Exists(multiples, multiple => multiple != 0)
                ? (int)long.TrailingZeroCount(multiples.Aggregate((a, b) => a | b))
                : 0;
            writer.Write7BitEncodedInt64(multiples.Select((multiple, n) => multiple == 0 ? 0 : 1L << n).Sum());
            foreach (var number in multiples.Where(multiple => multiple != 0).Select(m => m >> spare).Prepend(exponent + spare))
            {
                writer.Write7BitEncodedInt64(number << 1 ^ number >> 63);
            }
        }

        return bytes.ToArray();
    }

    /// <exception cref="FormatException">The bytes are no pieces.</exception>
    public static Polynomial[] Unpack(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        List<Polynomial> pieces = [];
        try
        {
            while (reader.BaseStream.Position < bytes.Length)
            {
                var (mask, exponent) = (reader.Read7BitEncodedInt64(), int.CreateSaturating(Signed()));
                var coefficients = new double[Quartic.Count];
                for (var n = 0; n < coefficients.Length; n++)
                {
                    coefficients[n] = (mask >> n & 1) == 0 ? 0 : Math.ScaleB(Signed(), exponent);
                }

                pieces.Add(Quartic.ToPolynomial(coefficients));
            }
        }
        catch (EndOfStreamException cut)
        {
            throw new FormatException("An offer's pieces are cut short.", cut);
        }

        return [.. pieces];

        long Signed() => reader.Read7BitEncodedInt64() is var zigzag ? zigzag >>> 1 ^ -(zigzag & 1) : 0;
    }
}
