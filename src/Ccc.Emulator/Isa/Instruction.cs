using System.Runtime.InteropServices;

namespace Ccc.Emulator.Isa;

/// <summary>
/// A decoded instruction. An integer source that it lacks is x0, and a destination that it lacks is
/// <see cref="Sink"/>, so nothing that runs it has to ask. The second operand of arithmetic is always
/// x[Rs2] + Imm, one of which is zero.
/// </summary>
[StructLayout(LayoutKind.Sequential, Size = Size)]
internal struct Instruction
{
    public const int Size = 16;

    /// <summary>A 33rd register that takes the writes to x0.</summary>
    public const byte Sink = 32;

    public const byte DynamicRounding = 7;

    public Op Op;
    public byte Rd;
    public byte Rs1;
    public byte Rs2;
    public int Imm;

    /// <summary>In bytes: 2 or 4.</summary>
    public byte Length;

    /// <summary>The width of the operation or of the memory access.</summary>
    public byte Bits;

    public byte Rounding;
    public byte Fd;
    public byte Fs1;
    public byte Fs2;
    public byte Fs3;
    public Kind Kind;

    /// <summary>The place of an <see cref="Op.AluCall"/> in <see cref="Opcode.AluOperations"/>.</summary>
    public byte AluIndex { readonly get => Fs3; set => Fs3 = value; }

    public readonly bool IsFloat => Kind is Kind.Float or Kind.FloatToInt or Kind.FloatLoad or Kind.FloatStore;

    public readonly bool WritesFloatRegister => Kind is Kind.Float or Kind.FloatLoad;

    public readonly bool ReadsMemory => Kind is Kind.Load or Kind.FloatLoad or Kind.Lr or Kind.Amo;

    public readonly bool WritesMemory => Kind is Kind.Store or Kind.FloatStore or Kind.Sc or Kind.Amo;

    public readonly Cpu.Alu.Operation AluOperation =>
        Op == Op.AluCall ? Opcode.AluOperations[AluIndex] : throw Op.Unhandled();

    public readonly Csr Csr => (Csr)(Imm & 0xFFF);

    public readonly int CsrImmediate => Imm >> 12;

    public static int LengthOf(uint raw) => (raw & 3) == 3 ? 4 : 2;
}
