using System.Reflection.Emit;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Floats;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// IL for loads and stores. <see cref="Tlb.TryFind"/> is spelled out inline, and a miss leaves the region.
/// </summary>
/// <param name="isIdentity">Whether the region may assume <see cref="TlbSet.IsIdentity"/>.</param>
internal sealed class MemoryEmitter(Emitter e, bool isIdentity)
{
    private static readonly int HostBits = 8 * nint.Size;

    private readonly LocalBuilder _tlb = e.Il.DeclareLocal(typeof(nint));
    private readonly LocalBuilder _entryOffset = e.Il.DeclareLocal(typeof(nint));

    /// <summary>Needed on entry, and after anything that may have changed SUM, MXR or MPRV.</summary>
    public void LoadTlb()
    {
        e.LoadField(nameof(HartState.DataTlb));
        e.Il.Emit(OpCodes.Stloc, _tlb);
    }

    /// <summary>Makes the look-ups that are due before the instruction at pc.</summary>
    public void LookUp(List<AccessGroup> groups, ulong pc)
    {
        if (groups.Count > 0)
        {
            var miss = e.Exits.ToInterpreter(pc);
            groups.ForEach(group => LookUp(group, miss));
        }
    }

    /// <summary>Moves a hoisted group on by its stride, and jumps if it may have left its page.</summary>
    public void Advance(AccessGroup group, Label lookAgain)
    {
        if (group.Stride is { } stride and not 0)
        {
            e.Il.Emit(OpCodes.Ldloc, group.Host!);
            e.Add(stride, 32);
            e.Il.Emit(OpCodes.Stloc, group.Host!);
            e.Il.Emit(OpCodes.Ldloc, group.Host!);
            e.Constant(Page.Size - group.Margin, 32);
            e.Emit(OpCodes.And);
            e.Il.Emit(OpCodes.Brfalse, lookAgain);
        }
    }

    public void LeaveIfStoreIsIn(WatchedRange range, Step step)
    {
        // It overlaps if its last byte is in the range, or less than its size beyond.
        var i = step.Instruction;
        var lastByte = (i.Bits / 8) - 1;
        var leave = e.Exits.ToInterpreter(step.Pc);
        e.Read(i.Rs1, e.Xlen);
        e.Add(i.Imm + lastByte - (long)range.Start, e.Xlen);
        e.Constant(range.Length + lastByte, e.Xlen);
        e.Il.Emit(OpCodes.Blt_Un, leave);
    }

    /// <param name="store">Whether a loaded register has to go through to the hart's state.</param>
    public void Access(Step step, bool store)
    {
        var i = step.Instruction;
        var width = Math.Max(32, (int)i.Bits);
        if (i.Op == Op.Fload)
        {
            e.FloatRegisterAddress(i.Fd);
        }

        HostAddress(step);
        if (i.Op == Op.Fload)
        {
            e.Emit(i.Bits switch { 16 => OpCodes.Ldind_U2, 32 => OpCodes.Ldind_U4, _ => OpCodes.Ldind_I8 });
            e.Emit(OpCodes.Conv_U8);
            e.Constant((long)FloatFormat.Of(i.Bits).Boxed(0));
            e.Emit(OpCodes.Or);
            e.Emit(OpCodes.Stind_I8);
        }
        else if (i.Op == Op.Fstore)
        {
            e.FloatRegisterAddress(i.Fs2);
            e.Emit(i.Bits == 64 ? OpCodes.Ldind_I8 : OpCodes.Ldind_I4);
            e.Emit(StoreCode(i.Bits));
        }
        else if (i.Kind == Kind.Store)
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

    /// <summary>
    /// Harts take turns, so an atomic is a load and then a store. A misaligned one is left to trap, and a swap that
    /// changes nothing is left for the <see cref="Cpu.IReferee"/> to see.
    /// </summary>
    public void Amo(Step step)
    {
        var i = step.Instruction;
        var old = e.NewLocal(i.Bits);
        HostAddress(step);
        e.Constant(i.Bits / 8 - 1, 32);
        e.Emit(OpCodes.And);
        e.Il.Emit(OpCodes.Brtrue, e.Exits.ToInterpreter(step.Pc));

        HostAddress(step);
        e.Emit(i.Bits == 32 ? OpCodes.Ldind_I4 : OpCodes.Ldind_I8);
        e.Il.Emit(OpCodes.Stloc, old);
        if (i.Op == Op.Amoswap && i.Rs2 != 0)
        {
            e.Il.Emit(OpCodes.Ldloc, old);
            e.Read(i.Rs2, i.Bits);
            e.Il.Emit(OpCodes.Beq, e.Exits.ToInterpreter(step.Pc));
        }

        HostAddress(step);
        e.Constant((int)i.Op, 32);
        e.Il.Emit(OpCodes.Ldloc, old);
        e.Convert(i.Bits, 64);
        e.Read(i.Rs2, i.Bits);
        e.Convert(i.Bits, 64);
        e.Il.Emit(OpCodes.Call, ((Func<Op, long, long, long>)Alu.Amo).Method);
        e.Convert(64, i.Bits);
        e.Emit(StoreCode(i.Bits));

        e.Il.Emit(OpCodes.Ldloc, old);
        e.Write(i.Rd, i.Bits, store: true);
    }

    private static OpCode LoadCode(Op op) => op switch
    {
        Op.Lb => OpCodes.Ldind_I1,
        Op.Lbu => OpCodes.Ldind_U1,
        Op.Lh => OpCodes.Ldind_I2,
        Op.Lhu => OpCodes.Ldind_U2,
        Op.Lw or Op.Lwu => OpCodes.Ldind_I4,
        Op.Ld => OpCodes.Ldind_I8,
        _ => throw op.Unhandled(),
    };

    private static OpCode StoreCode(int bits) => bits switch
    {
        8 => OpCodes.Stind_I1,
        16 => OpCodes.Stind_I2,
        32 => OpCodes.Stind_I4,
        _ => OpCodes.Stind_I8,
    };

    private void HostAddress(Step step)
    {
        e.Il.Emit(OpCodes.Ldloc, step.Group!.Host!);
        e.Add(step.Offset - step.Group.Anchor, 32);
    }

    /// <summary>One local is in turn the guest's address, its distance from the entry's page, and the host's.</summary>
    private void LookUp(AccessGroup group, Label miss)
    {
        const int IndexShift = Page.Shift - TlbEntry.SizeShift;
        var table = (group.Stores ? Tlb.Stores : Tlb.Loads) << TlbEntry.SizeShift;
        var address = group.Host = e.Il.DeclareLocal(typeof(nint));
        e.Read(group.Register, e.Xlen);
        e.Add(group.Start - group.Bias, e.Xlen);
        e.Emit(OpCodes.Conv_U);
        e.Il.Emit(OpCodes.Stloc, address);

        // A shift would do, but on x64 only a rotation can leave its operand alone.
        e.Il.Emit(OpCodes.Ldloc, address);
        e.Constant(IndexShift, 32);
        e.Emit(OpCodes.Shr_Un);
        e.Il.Emit(OpCodes.Ldloc, address);
        e.Constant(HostBits - IndexShift, 32);
        e.Emit(OpCodes.Shl);
        e.Emit(OpCodes.Or);
        e.Constant((Tlb.DataEntries - 1) << TlbEntry.SizeShift, 32);
        e.Emit(OpCodes.And);
        e.Il.Emit(OpCodes.Stloc, _entryOffset);

        if (e.Xlen > HostBits)
        {
            CompareUpperHalves(group, table, miss);
        }

        e.Il.Emit(OpCodes.Ldloc, address);
        LoadFromEntry(table);
        e.Emit(OpCodes.Sub);
        if (!isIdentity)
        {
            e.Il.Emit(OpCodes.Stloc, address);
            e.Il.Emit(OpCodes.Ldloc, address);
        }

        e.Constant(Page.Size - (group.End - group.Start), 32);
        e.Il.Emit(OpCodes.Bgt_Un, miss);

        // The page comes first. Mono folds this sum into the access, and takes a left operand of 0 for a null pointer.
        if (isIdentity)
        {
            // The entry only permits the access, so the host can start on it without waiting for the entry.
            e.LoadField(nameof(HartState.RamOffset));
        }
        else
        {
            LoadFromEntry(table + sizeof(ulong));
        }

        e.Il.Emit(OpCodes.Ldloc, address);
        e.Emit(OpCodes.Add);
        e.Il.Emit(OpCodes.Stloc, address);
        if (group.Anchor != group.Start)
        {
            e.Il.Emit(OpCodes.Ldloc, address);
            e.Add(group.Anchor - group.Start, 32);
            e.Il.Emit(OpCodes.Stloc, address);
        }
    }

    /// <summary>On a 32-bit host, the look-up itself sees only the lower halves of an RV64 address and tag.</summary>
    private void CompareUpperHalves(AccessGroup group, int table, Label miss)
    {
        e.Read(group.Register, 64);
        e.Add(group.Start - group.Bias, 64);
        e.Constant(32, 32);
        e.Emit(OpCodes.Shr_Un);
        e.Emit(OpCodes.Conv_U);
        LoadFromEntry(table + sizeof(uint));
        e.Il.Emit(OpCodes.Bne_Un, miss);
    }

    private void LoadFromEntry(int displacement)
    {
        e.Il.Emit(OpCodes.Ldloc, _tlb);
        e.Il.Emit(OpCodes.Ldloc, _entryOffset);
        e.Emit(OpCodes.Add);
        e.Add(displacement, 32);
        e.Emit(OpCodes.Ldind_I);
    }
}
