namespace Ccc.Emulator.Isa;

/// <summary>Tells which extension an illegal instruction belongs to, so that a failure can name it.</summary>
internal static class Requirement
{
    private const int LoadFloat = 0x07;
    private const int StoreFloat = 0x27;
    private const int Vector = 0x57;
    private const int VectorCrypto = 0x77;
    private const int SystemOpcode = 0x73;

    /// <summary>
    /// What the instruction needs and the hart lacks, to follow the word "needs". Null if no extension that we know
    /// of would make it legal, as for a reserved encoding or one that only the hart's state forbids.
    /// </summary>
    public static string? Of(uint raw, IsaProfile isa)
    {
        if (IsVector(raw))
        {
            return "the vector extension (V), which ccc does not have";
        }

        if (IsHypervisor(raw))
        {
            return "the hypervisor extension (H), which ccc does not have";
        }

        var full = new Decoder(IsaProfile.Full(isa.Xlen));
        if (new Decoder(isa).Decode(raw).Op != Op.Illegal || full.Decode(raw).Op == Op.Illegal)
        {
            return null;
        }

        var row = full.Find(raw)!;
        var missing = new[] { row.Extension, row.Needs }.OfType<Extension>().Where(needed => !isa.Accepts(needed));
        var names = string.Join(" and ", missing.Select(extension => extension.Whole));
        return $"{names} (it is {row.Name}), which the isa setting can turn on";
    }

    private static bool IsVector(uint raw) => Decoder.Field(raw, 6, 0) switch
    {
        Vector => true,
        VectorCrypto => Decoder.Field(raw, 14, 12) == 2,

        // The other widths are those of scalar floats.
        LoadFloat or StoreFloat => Decoder.Field(raw, 14, 12) is 0 or >= 5,

        // vstart, vxsat, vxrm and vcsr, then vl, vtype and vlenb.
        _ => CsrOf(raw) is (>= 0x008 and <= 0x00A) or 0x00F or (>= 0xC20 and <= 0xC22),
    };

    private static bool IsHypervisor(uint raw)
    {
        if (CsrOf(raw) is { } csr)
        {
            // Level 2 is the hypervisor's. The other two are mtinst and mtval2.
            return (csr >> 8 & 3) == 2 || csr is 0x34A or 0x34B;
        }

        var (funct7, funct3, rd) = (Decoder.Field(raw, 31, 25), Decoder.Field(raw, 14, 12), Decoder.Field(raw, 11, 7));
        var isFence = funct3 == 0 && rd == 0 && funct7 is 0b0010001 or 0b0110001 or 0b0010011 or 0b0110011;
        var isLoadOrStore = funct3 == 4 && funct7 >> 3 == 0b0110;
        return Decoder.Field(raw, 6, 0) == SystemOpcode && (isFence || isLoadOrStore);
    }

    private static int? CsrOf(uint raw) =>
        Decoder.Field(raw, 6, 0) == SystemOpcode && Decoder.Field(raw, 13, 12) != 0 ? Decoder.Field(raw, 31, 20) : null;
}
