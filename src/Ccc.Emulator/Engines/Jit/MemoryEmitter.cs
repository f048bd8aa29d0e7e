using System.Reflection.Emit;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Floats;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>IL for loads and stores. <see cref="Tlb.TryFind"/> is spelled out inline, and a miss leaves the region.</summary>
internal sealed class MemoryEmitter(Emitter e)
{
    private readonly LocalBuilder _tlb = e.Il.DeclareLocal(typeof(nint));
    private readonly LocalBuilder _address = e.NewLocal(64);
    private readonly LocalBuilder _entryOffset = e.Il.DeclareLocal(typeof(nint));

    // For each base register, the host's address of the start of its present group.
    private readonly LocalBuilder?[] _hosts = new LocalBuilder?[Instruction.Sink];

    /// <summary>Needed on entry, and after anything that may have changed SUM, MXR or MPRV.</summary>
    public void LoadTlb()
    {
        e.LoadField(nameof(HartState.DataTlb));
        e.Il.Emit(OpCodes.Stloc, _tlb);
    }

    public void LookUp(AccessGroup group, Step step)
    {
        var table = (group.Stores ? Tlb.Stores : Tlb.Loads) << TlbEntry.SizeShift;
        e.Address(step.Instruction.Rs1, group.Start);
        e.Il.Emit(OpCodes.Stloc, _address);

        e.Il.Emit(OpCodes.Ldloc, _address);
        e.Emit(OpCodes.Conv_U4);
        e.Constant(Page.Shift - TlbEntry.SizeShift, 32);
        e.Emit(OpCodes.Shr_Un);
        e.Constant((Tlb.DataEntries - 1) << TlbEntry.SizeShift, 32);
        e.Emit(OpCodes.And);
        e.Emit(OpCodes.Conv_U);
        e.Il.Emit(OpCodes.Stloc, _entryOffset);

        LoadFromEntry(table + sizeof(ulong));
        e.Il.Emit(OpCodes.Ldloc, _address);
        e.Emit(OpCodes.Add);
        e.Emit(OpCodes.Conv_U);
        e.Il.Emit(OpCodes.Stloc, _hosts[step.Instruction.Rs1] ??= e.Il.DeclareLocal(typeof(nint)));

        var miss = e.ExitToInterpreter(step.Pc);
        e.Il.Emit(OpCodes.Ldloc, _address);
        e.Add(group.End - group.Start - 1, 64);
        e.Constant((long)Page.OffsetMask);
        e.Emit(OpCodes.Or);
        LoadFromEntry(table);
        e.Il.Emit(OpCodes.Bne_Un, miss);
    }

    /// <param name="store">Whether a loaded register has to go through to the hart's state.</param>
    public void Access(AccessGroup group, in Instruction i, bool store)
    {
        var width = Math.Max(32, (int)i.Bits);
        if (i.Op == Op.Fload)
        {
            e.FloatRegisterAddress(i.Fd);
        }

        e.Il.Emit(OpCodes.Ldloc, _hosts[i.Rs1]!);
        e.Add(i.Imm - group.Start, 32);
        if (i.Op == Op.Fload)
        {
            e.Emit(i.Bits == 32 ? OpCodes.Ldind_U4 : OpCodes.Ldind_I8);
            e.Emit(OpCodes.Conv_U8);
            e.Constant((long)FloatFormat.Of(i.Bits).Boxed(0));
            e.Emit(OpCodes.Or);
            e.Emit(OpCodes.Stind_I8);
        }
        else if (i.Op == Op.Fstore)
        {
            e.FloatRegisterAddress(i.Fs2);
            e.Emit(i.Bits == 32 ? OpCodes.Ldind_I4 : OpCodes.Ldind_I8);
            e.Emit(StoreCode(i.Bits));
        }
        else if (i.Op.IsStore())
        {
            e.Read(i.Rs2, width);
            e.Emit(StoreCode(i.Bits));
        }
        else
        {
            e.Emit(LoadCode(i.Op));
            if (i.Op == Op.Lwu)
            {
                e.Emit(OpCodes.Conv_U8);
                width = 64;
            }

            e.Write(i.Rd, width, store);
        }
    }

    private static OpCode LoadCode(Op op) => op switch
    {
        Op.Lb => OpCodes.Ldind_I1,
        Op.Lbu => OpCodes.Ldind_U1,
        Op.Lh => OpCodes.Ldind_I2,
        Op.Lhu => OpCodes.Ldind_U2,
        Op.Lw or Op.Lwu => OpCodes.Ldind_I4,
        _ => OpCodes.Ldind_I8,
    };

    private static OpCode StoreCode(int bits) => bits switch
    {
        8 => OpCodes.Stind_I1,
        16 => OpCodes.Stind_I2,
        32 => OpCodes.Stind_I4,
        _ => OpCodes.Stind_I8,
    };

    private void LoadFromEntry(int displacement)
    {
        e.Il.Emit(OpCodes.Ldloc, _tlb);
        e.Il.Emit(OpCodes.Ldloc, _entryOffset);
        e.Emit(OpCodes.Add);
        e.Add(displacement, 32);
        e.Emit(OpCodes.Ldind_I8);
    }
}
