namespace Ccc.Emulator.Isa;

/// <summary>What the engines know of an instruction, short of its <see cref="Op"/>. Each opcode has one.</summary>
internal enum Kind : byte
{
    /// <summary>Nothing runs or compiles an instruction of this kind.</summary>
    Unclassified,

    Arithmetic, Auipc, Nop, Branch, Jump, Load, Store, FloatLoad, FloatStore, Lr, Sc, Amo, Csr,

    /// <summary>Floating point on registers alone, with its result in a float register.</summary>
    Float,

    /// <summary>The same, with its result in an integer register.</summary>
    FloatToInt,

    /// <summary>Anything else that the executor runs, and that the next instruction follows.</summary>
    System,

    /// <summary>The next instruction does not simply follow: a trap, a return from one, or a sleep.</summary>
    Diverting,
}
