namespace Ccc.Emulator.Isa;

/// <summary>
/// What an instruction does. Encodings that differ only in width or in where an operand comes from share one:
/// add, addi, addw, lui and c.mv are all <see cref="Add"/>. The order matters to <see cref="OpKinds"/>.
/// </summary>
internal enum Op : byte
{
    /// <summary>Zero, so that a fresh page of decoded instructions needs no filling.</summary>
    Undecoded,

    Mulh, Mulhsu, Mulhu, Div, Divu, Rem, Remu,
    Sh1add, Sh2add, Sh3add, AddUw, Sh1addUw, Sh2addUw, Sh3addUw, SllUw,
    Andn, Orn, Xnor, Clz, Ctz, Cpop, Max, Maxu, Min, Minu, SextB, SextH, ZextH, Rol, Ror, OrcB, Rev8,
    Clmul, Clmulh, Clmulr, Bclr, Bext, Binv, Bset, CzeroEqz, CzeroNez,

    // From here to Sd is what the interpreter's loop runs. With no gap, its switch is a single table.
    Add, Sub, Sll, Slt, Sltu, Xor, Srl, Sra, Or, And, Mul,

    Auipc, Fence,

    Beq, Bne, Blt, Bge, Bltu, Bgeu, Jal, Jalr,

    Lb, Lh, Lw, Ld, Lbu, Lhu, Lwu, Sb, Sh, Sw, Sd,

    Fload, Fstore,
    Fadd, Fsub, Fmul, Fdiv, Fsqrt, Fmadd, Fmsub, Fnmsub, Fnmadd, Fmin, Fmax, Fsgnj, Fsgnjn, Fsgnjx,
    Feq, Flt, Fle, Fclass, FmvToInt, FmvFromInt, FcvtFromFloat,
    FcvtToW, FcvtToWu, FcvtToL, FcvtToLu, FcvtFromW, FcvtFromWu, FcvtFromL, FcvtFromLu,

    Lr, Sc, Amoswap, Amoadd, Amoxor, Amoand, Amoor, Amomin, Amomax, Amominu, Amomaxu,

    Csrrw, Csrrs, Csrrc, SfenceVma,

    Ecall, Ebreak, Mret, Sret, Wfi, Illegal,
}

internal static class OpKinds
{
    public static bool IsArithmetic(this Op op) => op is >= Op.Mulh and <= Op.Mul;

    public static bool IsBranch(this Op op) => op is >= Op.Beq and <= Op.Bgeu;

    public static bool IsJump(this Op op) => op is Op.Jal or Op.Jalr;

    public static bool IsLoad(this Op op) => op is >= Op.Lb and <= Op.Lwu;

    public static bool IsStore(this Op op) => op is >= Op.Sb and <= Op.Sd;

    public static bool IsFloat(this Op op) => op is >= Op.Fload and <= Op.FcvtFromLu;

    public static bool WritesFloatRegister(this Op op) =>
        op is Op.Fload or (>= Op.Fadd and <= Op.Fsgnjx) or Op.FmvFromInt or Op.FcvtFromFloat
            or (>= Op.FcvtFromW and <= Op.FcvtFromLu);

    public static bool IsAtomic(this Op op) => op is >= Op.Lr and <= Op.Amomaxu;

    public static bool IsAmo(this Op op) => op is >= Op.Amoswap and <= Op.Amomaxu;

    public static bool IsCsr(this Op op) => op is >= Op.Csrrw and <= Op.Csrrc;

    /// <summary>
    /// True where the next instruction does not simply follow: a trap, a return from one, or a sleep.
    /// </summary>
    public static bool LeavesFlow(this Op op) => op >= Op.Ecall;
}
