using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace FlexSim.Models;

/// <summary>Derives seeds that are the same in every process, whatever order work is done in.</summary>
internal static class Seeds
{
    public static int Derive(long seed, string name, int index) =>
        BinaryPrimitives.ReadInt32LittleEndian(
            SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{seed}/{index}/{name}")))) & int.MaxValue;
}
