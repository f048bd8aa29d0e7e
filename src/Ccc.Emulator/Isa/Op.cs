using System.Diagnostics;

namespace Ccc.Emulator.Isa;

/// <summary>
/// What an instruction does. Encodings that differ only in width or in where an operand comes from share one:
/// add, addi, addw, lui and c.mv are all <see cref="Add"/>. The order means nothing: <see cref="Kind"/> sorts them.
/// </summary>
internal enum Op : byte
{
    /// <summary>Zero, so that a fresh page of decoded instructions needs no filling.</summary>
    Undecoded,

    // The interpreter's loop runs these itself. Side by side, they make its switch a single table.
    Add, Sub, Sll, Slt, Sltu, Xor, Srl, Sra, Or, And, Mul, Auipc, Fence,
    Beq, Bne, Blt, Bge, Bltu, Bgeu, Jal, Jalr,
    Lb, Lh, Lw, Ld, Lbu, Lhu, Lwu, Sb, Sh, Sw, Sd,

    /// <summary>All other integer arithmetic: a call to the method of <see cref="Cpu.Alu"/> in its row.</summary>
    AluCall,

    Fload, Fstore,
    Fadd, Fsub, Fmul, Fdiv, Fsqrt, Fmadd, Fmsub, Fnmsub, Fnmadd, Fmin, Fmax, Fsgnj, Fsgnjn, Fsgnjx,
    Feq, Flt, Fle, Fclass, FmvToInt, FmvFromInt, FcvtFromFloat,
    FcvtToW, FcvtToWu, FcvtToL, FcvtToLu, FcvtFromW, FcvtFromWu, FcvtFromL, FcvtFromLu,
    Fli, Fminm, Fmaxm, Fround, Froundnx, Fleq, Fltq, Fcvtmod, Fmvh, Fmvp,

    Lr, Sc, Amoswap, Amoadd, Amoxor, Amoand, Amoor, Amomin, Amomax, Amominu, Amomaxu,

    CboInval, CboClean, CboZero,

    FenceI, SfenceVma, SinvalVma, SfenceWInval, SfenceInvalIr,

    Csrrw, Csrrs, Csrrc, Ecall, Ebreak, Mret, Sret, Wfi, Illegal,
}

internal static class OpErrors
{
    /// <summary>What every switch over operations throws by default, so that none runs as another.</summary>
    public static UnreachableException Unhandled(this Op op) => new($"Op.{op} has no case here.");
}
