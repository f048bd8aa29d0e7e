using System.Buffers.Binary;

namespace Ccc.Emulator.Loading;

/// <summary>Tells the width of an image that has no header, by how its functions save their return address.</summary>
internal static class FlatCode
{
    private const int BytesExamined = 256 << 10;

    /// <summary>Data looks like either kind about equally often, so one must outnumber the other this much.</summary>
    private const int Margin = 8;

    /// <summary>Returns 32, 64, or null if the code does not tell.</summary>
    public static int? Width(ReadOnlySpan<byte> code)
    {
        var (narrow, wide) = (0, 0);
        for (var offset = 0; offset + sizeof(uint) <= Math.Min(code.Length, BytesExamined); offset += sizeof(ushort))
        {
            // The masks leave out the offset of sw ra, N(sp) and sd ra, N(sp), and of their compressed forms.
            var bits = BinaryPrimitives.ReadUInt32LittleEndian(code[offset..]);
            narrow += (bits & 0x01FF_707F) == 0x0011_2023 || (bits & 0xE07F) == 0xC006 ? 1 : 0;
            wide += (bits & 0x01FF_707F) == 0x0011_3023 || (bits & 0xE07F) == 0xE006 ? 1 : 0;
        }

        return wide >= Margin * Math.Max(1, narrow) ? 64 : narrow >= Margin * Math.Max(1, wide) ? 32 : null;
    }
}
