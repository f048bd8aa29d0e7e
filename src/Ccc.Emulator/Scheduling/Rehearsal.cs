using System.Buffers.Binary;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Engines;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Scheduling;

/// <summary>
/// Runs a hart's next few instructions on a copy of its registers, to see where it is bound. Nothing of the machine
/// changes, since the interpreter is given no load or store.
/// </summary>
internal static unsafe class Rehearsal
{
    private const int Steps = 16;

    /// <summary>Whether the hart is about to reach a WFI, if nothing comes between.</summary>
    public static bool EndsInWfi(Hart hart)
    {
        var (state, profile, decoder) = (hart.State, default(Profile), new Decoder(hart.Isa));
        for (var step = 0; step < Steps && hart.Mmu.Peek(state.Pc) is { } raw; step++)
        {
            var i = decoder.Decode(Instruction.LengthOf(raw) == sizeof(ushort) ? (ushort)raw : raw);
            var goesOn = i.Kind is Kind.Arithmetic or Kind.Auipc or Kind.Nop or Kind.Branch or Kind.Jump
                ? Interpreter.Run(&state, &i, steps: 1, &profile) is null
                : TryAccess(hart, ref state, i);
            if (!goesOn)
            {
                return i.Op == Op.Wfi;
            }
        }

        return false;
    }

    /// <summary>Reads RAM or a CSR as the instruction would, and leaves out what it writes to them.</summary>
    private static bool TryAccess(Hart hart, ref HartState state, in Instruction i)
    {
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        var address = (ulong)(state.X[i.Rs1] + i.Imm) & state.AddressMask;
        if (i.Kind == Kind.Load && hart.Mmu.TryPeek(address, bytes[..(i.Bits / 8)]))
        {
            var value = BinaryPrimitives.ReadInt64LittleEndian(bytes);
            state.X[i.Rd] = i.Op is Op.Lbu or Op.Lhu or Op.Lwu ? value : Alu.Signed(value, i.Bits);
        }
        else if (i.Kind == Kind.Csr && hart.TryReadCsr(i.Csr, out var csr))
        {
            state.X[i.Rd] = Alu.Signed((long)csr, hart.Isa.Xlen);
        }
        else if (i.Kind != Kind.Store)
        {
            return false;
        }

        state.Pc = (state.Pc + i.Length) & state.AddressMask;
        return true;
    }
}
