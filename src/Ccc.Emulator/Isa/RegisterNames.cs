using System.Globalization;

namespace Ccc.Emulator.Isa;

/// <summary>What assemblers and debuggers call the registers.</summary>
internal static class RegisterNames
{
    public const int CsrCount = 4096;

    public static readonly string[] Integer = (
        "zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6").Split();

    public static readonly string[] Float = (
        "ft0 ft1 ft2 ft3 ft4 ft5 ft6 ft7 fs0 fs1 fa0 fa1 fa2 fa3 fa4 fa5 fa6 fa7 "
        + "fs2 fs3 fs4 fs5 fs6 fs7 fs8 fs9 fs10 fs11 ft8 ft9 ft10 ft11").Split();

    private static readonly (Csr First, Csr Last, string Name, int FirstIndex)[] Families =
    [
        (Csr.Pmpcfg0, Csr.Pmpcfg15, "pmpcfg{0}", 0),
        (Csr.Pmpaddr0, Csr.Pmpaddr63, "pmpaddr{0}", 0),
        (Csr.Mhpmevent3, Csr.Mhpmevent31, "mhpmevent{0}", 3),
        (Csr.Mhpmcounter3, Csr.Mhpmcounter31, "mhpmcounter{0}", 3),
        (Csr.Mhpmcounter3h, Csr.Mhpmcounter31h, "mhpmcounter{0}h", 3),
        (Csr.Hpmcounter3, Csr.Hpmcounter31, "hpmcounter{0}", 3),
        (Csr.Hpmcounter3h, Csr.Hpmcounter31h, "hpmcounter{0}h", 3),
    ];

    /// <summary>Null for a number that no hart of ours has.</summary>
    public static string? Of(Csr csr) =>
        Array.Find(Families, family => csr >= family.First && csr <= family.Last) is (var first, _, { } name, var index)
            ? string.Format(CultureInfo.InvariantCulture, name, csr - first + index)
            : Enum.GetName(csr)?.ToLowerInvariant();
}
