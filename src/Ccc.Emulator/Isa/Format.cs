namespace Ccc.Emulator.Isa;

/// <summary>Where an encoding keeps its operands.</summary>
internal enum Format : byte
{
    None, R, I, Shift, Unary, Load, S, B, U, J, Sfence, Csr, CsrImmediate, Lr, Sc, Amo, CacheBlock, Prefetch,

    FloatLoad, FloatStore, FloatR, FloatR4, FloatUnary, FloatCompare, FloatToInt, IntToFloat,
    FloatConstant, PairToFloat,

    // Compressed formats. "Short" ones name only x8 to x15, and "Sp" ones imply the stack pointer.
    Addi4Sp, ShortLoad, ShortStore, SpLoad, SpStore, Ci, CiNonZero, Li, Addi16Sp, Lui, Slli,
    ShortShift, ShortI, ShortR, ShortUnary, Cj, Cjal, Cb, Jr, Jalr, Mv, Cr,
}
