using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines;

/// <summary>
/// The loop over decoded instructions. It does only what is common and cannot trap, and makes no call, so that its
/// variables stay in host registers. Register numbers come from the decoder and are below 33; slots are reached
/// only within their line; guest memory is reached only through a TLB hit.
/// </summary>
internal static unsafe class Interpreter
{
    /// <summary>
    /// Runs from <paramref name="i"/>, the instruction at pc, for at most <paramref name="steps"/>. Returns the
    /// instruction that it could not run, or null if it stopped after a jump or ran out of steps.
    /// </summary>
#if !READY_TO_RUN // Otherwise it would start out unoptimised. With the attribute, it is never compiled ahead of time.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
#endif
    public static Instruction* Run(HartState* state, Instruction* i, long steps, Profile* profile)
    {
        var x = (long*)state;
        var tlb = (TlbEntry*)state->DataTlb;
        var pc = state->Pc;
        var mask = state->AddressMask;
        state->Budget -= steps;
        for (; steps > 0; steps--)
        {
            var a = x[i->Rs1];
            var b = x[i->Rs2] + i->Imm;
            long result;
            ulong target;
            byte* host;
            switch (i->Op)
            {
#pragma warning disable format // One instruction a line, as in the manual.
                case Op.Add:   result = a + b; break;
                case Op.Sub:   result = a - b; break;
                case Op.Mul:   result = a * b; break;
                case Op.And:   result = a & b; break;
                case Op.Or:    result = a | b; break;
                case Op.Xor:   result = a ^ b; break;
                case Op.Slt:   result = a < b ? 1 : 0; break;
                case Op.Sltu:  result = (ulong)a < (ulong)b ? 1 : 0; break;
                case Op.Sll:   result = a << Alu.ShiftAmount(b, i->Bits); break;
                case Op.Srl:   result = (long)(Alu.Unsigned(a, i->Bits) >> Alu.ShiftAmount(b, i->Bits)); break;
                case Op.Sra:   result = Alu.Signed(a, i->Bits) >> Alu.ShiftAmount(b, i->Bits); break;
                case Op.Auipc: result = (long)pc + b; break;
                case Op.Fence: goto Next;

                case Op.Beq:   if (a == x[i->Rs2]) { goto Branch; } goto Next;
                case Op.Bne:   if (a != x[i->Rs2]) { goto Branch; } goto Next;
                case Op.Blt:   if (a < x[i->Rs2]) { goto Branch; } goto Next;
                case Op.Bge:   if (a >= x[i->Rs2]) { goto Branch; } goto Next;
                case Op.Bltu:  if ((ulong)a < (ulong)x[i->Rs2]) { goto Branch; } goto Next;
                case Op.Bgeu:  if ((ulong)a >= (ulong)x[i->Rs2]) { goto Branch; } goto Next;
                case Op.Jal:   goto Branch;
#pragma warning restore format

                case Op.Jalr:
                    target = (ulong)(a + b) & mask & ~1UL;
                    profile->NoteIndirectJump(pc, target);
                    goto Jump;

                case Op.Lb when Tlb.TryFind(tlb + Tlb.Loads, (ulong)(a + b) & mask, 1, out host):
                    x[i->Rd] = *(sbyte*)host;
                    goto Next;
                case Op.Lbu when Tlb.TryFind(tlb + Tlb.Loads, (ulong)(a + b) & mask, 1, out host):
                    x[i->Rd] = *(byte*)host;
                    goto Next;
                case Op.Lh when Tlb.TryFind(tlb + Tlb.Loads, (ulong)(a + b) & mask, 2, out host):
                    x[i->Rd] = *(short*)host;
                    goto Next;
                case Op.Lhu when Tlb.TryFind(tlb + Tlb.Loads, (ulong)(a + b) & mask, 2, out host):
                    x[i->Rd] = *(ushort*)host;
                    goto Next;
                case Op.Lw when Tlb.TryFind(tlb + Tlb.Loads, (ulong)(a + b) & mask, 4, out host):
                    x[i->Rd] = *(int*)host;
                    goto Next;
                case Op.Lwu when Tlb.TryFind(tlb + Tlb.Loads, (ulong)(a + b) & mask, 4, out host):
                    x[i->Rd] = *(uint*)host;
                    goto Next;
                case Op.Ld when Tlb.TryFind(tlb + Tlb.Loads, (ulong)(a + b) & mask, 8, out host):
                    x[i->Rd] = *(long*)host;
                    goto Next;
                case Op.Sb when Tlb.TryFind(tlb + Tlb.Stores, (ulong)(a + i->Imm) & mask, 1, out host):
                    *(byte*)host = (byte)x[i->Rs2];
                    goto Next;
                case Op.Sh when Tlb.TryFind(tlb + Tlb.Stores, (ulong)(a + i->Imm) & mask, 2, out host):
                    *(short*)host = (short)x[i->Rs2];
                    goto Next;
                case Op.Sw when Tlb.TryFind(tlb + Tlb.Stores, (ulong)(a + i->Imm) & mask, 4, out host):
                    *(int*)host = (int)x[i->Rs2];
                    goto Next;
                case Op.Sd when Tlb.TryFind(tlb + Tlb.Stores, (ulong)(a + i->Imm) & mask, 8, out host):
                    *(long*)host = x[i->Rs2];
                    goto Next;
                default:
                    goto Leave;
            }

            // The host predicts these two tests. As arithmetic, they would hold up the next instruction.
            x[i->Rd] = i->Bits == 32 ? (int)result : result;
        Next:
            if (i->Length == 4)
            {
                pc += 2;
                i++;
            }

            pc += 2;
            i++;
            continue;

        Branch:
            target = (pc + (ulong)i->Imm) & mask;
        Jump:
            if ((target & state->PcAlignmentMask) != 0)
            {
                goto Leave;
            }

            x[i->Rd] = Alu.Signed((long)pc + i->Length, i->Bits);
            var source = pc;
            pc = target;
            var heat = profile->Heat + Profile.HeatIndex(pc);
            if (*heat >= profile->HeatLimit)
            {
                steps--;
                break;
            }

            // Most jumps stay within their line, and need no look-up.
            if ((source ^ pc) < CodePage.LineSize)
            {
                (*heat)++;
                i += (long)(pc - source) >> 1;
                continue;
            }

            var page = (TlbEntry*)state->FetchTlb + Tlb.CodeIndex(pc);
            if (page->Tag != Page.Start(pc))
            {
                steps--;
                break;
            }

            (*heat)++;
            i = CodePage.SlotAt(page->Value, pc);
            if (Sse.IsSupported)
            {
                // The slots of a large guest are not in the host's cache, and one miss would follow another.
                Sse.Prefetch0(i + 4);
                Sse.Prefetch0(i + 8);
                Sse.Prefetch0(i + 12);
                Sse.Prefetch0(i + 16);
            }
        }

        i = null;
    Leave:
        state->Pc = pc & mask;
        state->Budget += steps;
        return i;
    }
}
