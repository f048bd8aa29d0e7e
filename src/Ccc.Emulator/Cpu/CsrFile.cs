using Ccc.Emulator.Cpu.Floats;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu;

/// <summary>
/// The CSRs as software sees them: which exist, who may use them, and which bits can change. sstatus, sie and sip
/// are views of their machine registers. On RV32 a 64-bit register shows as two halves.
/// </summary>
internal sealed class CsrFile(Hart hart)
{
    private const Status SupervisorFields = Status.Sie | Status.Spie | Status.Spp | Status.Fs | Status.Sum | Status.Mxr;
    private const Status MachineFields = SupervisorFields | Status.Mie | Status.Mpie | Status.Mpp | Status.Mprv
        | Status.Tvm | Status.Tw | Status.Tsr;

    private const ulong SupervisorInterrupts = 0x222;
    private const ulong AllInterrupts = 0xAAA;
    private const ulong DelegableExceptions = 0xB3FF;
    private const ulong CycleBit = 1;
    private const ulong TimeBit = 2;
    private const ulong InstretBit = 4;
    private const ulong SupervisorAndUserModes = 1 << ('S' - 'A') | 1 << ('U' - 'A');
    private const int FrmShift = 5;

    private readonly IsaProfile _isa = hart.Isa;
    private readonly int _xlen = hart.Isa.Xlen;

    /// <summary>A bit for each counter that a lower mode can be given.</summary>
    private ulong Counters => _isa.Has(Extension.Zihpm) ? uint.MaxValue : CycleBit | TimeBit | InstretBit;

    /// <summary>Whether the present mode may use a CSR, supposing that it exists.</summary>
    public bool Allows(Csr csr, bool writing)
    {
        ref var p = ref hart.Privileged;
        if ((int)p.Privilege < ((int)csr >> 8 & 3) || (writing && IsReadOnly(csr)))
        {
            return false;
        }

        var machine = p.Privilege == Privilege.Machine;
        var counters = p.Privilege == Privilege.User ? p.Mcounteren & p.Scounteren : p.Mcounteren;
        return csr switch
        {
            Csr.Fflags or Csr.Frm or Csr.Fcsr => p.Has(Status.Fs),
            Csr.Satp => p.MaySupervise(Status.Tvm),
            Csr.Stimecmp or Csr.Stimecmph => machine || (p.StimecmpEnabled && (p.Mcounteren & TimeBit) != 0),
            >= Csr.Cycle and <= Csr.Hpmcounter31h => machine || (counters >> ((int)csr & 31) & 1) != 0,
            _ => true,
        };
    }

    /// <summary>Null where there is no such CSR.</summary>
    public ulong? Read(Csr csr) => LowerHalfOf(csr) switch
    {
        null => ReadWhole(csr) & _isa.AddressMask,
        { } lower when _xlen == 32 => ReadWhole(lower) >> 32,
        _ => null,
    };

    /// <summary>Writes a CSR that exists and is not read-only.</summary>
    public void Write(Csr csr, ulong value)
    {
        if (LowerHalfOf(csr) is { } lower)
        {
            WriteWhole(lower, value << 32 | (uint)ReadWhole(lower)!.Value);
        }
        else
        {
            var hasUpperHalf = _xlen == 32 && csr is Csr.Menvcfg or Csr.Stimecmp or Csr.Mcycle or Csr.Minstret;
            var upper = hasUpperHalf ? ReadWhole(csr)!.Value & ~_isa.AddressMask : 0;
            WriteWhole(csr, upper | (value & _isa.AddressMask));
        }

        hart.ApplyPrivilegedState();
    }

    public static bool IsReadOnly(Csr csr) => (int)csr >> 10 == 3;

    /// <summary>Null for a CSR that is no upper half.</summary>
    private static Csr? LowerHalfOf(Csr csr) => csr switch
    {
        Csr.Mstatush => Csr.Mstatus,
        Csr.Menvcfgh => Csr.Menvcfg,
        Csr.Stimecmph => Csr.Stimecmp,
        >= Csr.Mcycleh and <= Csr.Mhpmcounter31h or >= Csr.Cycleh and <= Csr.Hpmcounter31h =>
            csr - (Csr.Cycleh - Csr.Cycle),
        _ => null,
    };

    private static ulong Merge(ulong old, ulong value, ulong mask) => (old & ~mask) | (value & mask);

    private ulong? ReadWhole(Csr csr)
    {
        ref var p = ref hart.Privileged;
        ref var state = ref hart.State;
        return csr switch
        {
            Csr.Fflags or Csr.Frm or Csr.Fcsr when !_isa.Has(Extension.F) => null,
            Csr.Fflags => (ulong)state.Fflags,
            Csr.Frm => (ulong)state.Frm,
            Csr.Fcsr => (ulong)(state.Frm << FrmShift | (int)state.Fflags),

            Csr.Sstatus => ReadStatus(SupervisorFields | Status.Uxl64),
            Csr.Sie => p.Mie & p.Mideleg,
            Csr.Sip => hart.PendingInterrupts() & p.Mideleg,
            Csr.Stvec => p.S.Tvec,
            Csr.Sscratch => p.S.Scratch,
            Csr.Sepc => p.S.Epc,
            Csr.Scause => p.S.Cause,
            Csr.Stval => p.S.Tval,
            Csr.Scounteren => p.Scounteren,
            Csr.Senvcfg => p.Senvcfg,
            Csr.Stimecmp when _isa.Has(Extension.Sstc) => p.Stimecmp,
            Csr.Satp => p.Satp,

            Csr.Mstatus => ReadStatus(MachineFields | Status.Uxl64 | Status.Sxl64),
            Csr.Misa => (((ulong)_xlen / 32) << (_xlen - 2)) | _isa.Letters | SupervisorAndUserModes,
            Csr.Medeleg => p.Medeleg,
            Csr.Mideleg => p.Mideleg,
            Csr.Mie => p.Mie,
            Csr.Mip => hart.PendingInterrupts(),
            Csr.Mtvec => p.M.Tvec,
            Csr.Mscratch => p.M.Scratch,
            Csr.Mepc => p.M.Epc,
            Csr.Mcause => p.M.Cause,
            Csr.Mtval => p.M.Tval,
            Csr.Mcounteren => p.Mcounteren,
            Csr.Menvcfg => p.Menvcfg,
            >= Csr.Pmpcfg0 and <= Csr.Pmpcfg15 when _xlen == 32 || (int)csr % 2 == 0 =>
                hart.Pmp.ReadConfig(csr - Csr.Pmpcfg0),
            >= Csr.Pmpaddr0 and <= Csr.Pmpaddr63 => hart.Pmp.ReadAddress(csr - Csr.Pmpaddr0),

            Csr.Mcountinhibit => (p.Cycles.Inhibited ? CycleBit : 0) | (p.Retired.Inhibited ? InstretBit : 0),
            Csr.Mcycle or Csr.Cycle => p.Cycles.Read(hart.Timeline.Now),
            Csr.Minstret or Csr.Instret => p.Retired.Read(hart.Retired),
            Csr.Time => hart.Timeline.Mtime,
            Csr.Mhartid => (ulong)hart.Id,

            // There are no event counters, no triggers and no identity, which the manual spells as zero.
            >= Csr.Mhpmcounter3 and <= Csr.Mhpmcounter31 or >= Csr.Mhpmevent3 and <= Csr.Mhpmevent31 => 0,
            >= Csr.Hpmcounter3 and <= Csr.Hpmcounter31 when _isa.Has(Extension.Zihpm) => 0,
            >= Csr.Tselect and <= Csr.Tdata3 or >= Csr.Mvendorid and <= Csr.Mconfigptr => 0,
            _ => null,
        };
    }

    private void WriteWhole(Csr csr, ulong value)
    {
        ref var p = ref hart.Privileged;
        ref var own = ref ((int)csr >> 8 & 3) == (int)Privilege.Machine ? ref p.M : ref p.S;
        hart.Mmu.Strict?.NoteCsrWrite(csr, value);
        switch (csr)
        {
            case Csr.Fflags or Csr.Frm or Csr.Fcsr:
                WriteFloatControl(csr, (int)value);
                break;
            case Csr.Sstatus or Csr.Mstatus:
                WriteStatus(value, csr == Csr.Sstatus ? SupervisorFields : MachineFields);
                break;
            case Csr.Sie or Csr.Mie:
                p.Mie = Merge(p.Mie, value, csr == Csr.Sie ? p.Mideleg : AllInterrupts);
                break;
            case Csr.Sip:
                var software = PrivilegedState.Bit(Interrupt.SupervisorSoftware);
                p.SoftwarePending = Merge(p.SoftwarePending, value, p.Mideleg & software);
                break;
            case Csr.Mip:
                var driven = p.StimecmpEnabled ? PrivilegedState.Bit(Interrupt.SupervisorTimer) : 0;
                p.SoftwarePending = Merge(p.SoftwarePending, value, SupervisorInterrupts & ~driven);
                break;
            case Csr.Stvec or Csr.Mtvec:
                own.Tvec = value & ~2UL;
                break;
            case Csr.Sscratch or Csr.Mscratch:
                own.Scratch = value;
                break;
            case Csr.Sepc or Csr.Mepc:
                own.Epc = value & ~_isa.PcAlignmentMask;
                break;
            case Csr.Scause or Csr.Mcause:
                own.Cause = value;
                break;
            case Csr.Stval or Csr.Mtval:
                own.Tval = value;
                break;
            case Csr.Satp when _xlen == 32 || HasSatpMode(value >> 60):
                p.Satp = value;
                break;
            case Csr.Medeleg:
                p.Medeleg = value & DelegableExceptions;
                break;
            case Csr.Mideleg:
                p.Mideleg = value & SupervisorInterrupts;
                break;
            case Csr.Senvcfg:
                p.Senvcfg = SharedEnvcfgFields(value);
                break;
            case Csr.Menvcfg:
                WriteMenvcfg(value);
                break;
            case >= Csr.Pmpcfg0 and <= Csr.Pmpcfg15:
                hart.Pmp.WriteConfig(csr - Csr.Pmpcfg0, value);
                hart.ForgetTranslations();
                break;
            case >= Csr.Pmpaddr0 and <= Csr.Pmpaddr63:
                hart.Pmp.WriteAddress(csr - Csr.Pmpaddr0, value);
                hart.ForgetTranslations();
                break;
            default:
                WriteTimekeeping(csr, value);
                break;
        }
    }

    private void WriteTimekeeping(Csr csr, ulong value)
    {
        ref var p = ref hart.Privileged;
        switch (csr)
        {
            case Csr.Scounteren:
                p.Scounteren = value & Counters;
                break;
            case Csr.Mcounteren:
                p.Mcounteren = value & Counters;
                break;
            case Csr.Mcountinhibit:
                p.Cycles.Inhibit(hart.Timeline.Now, (value & CycleBit) != 0);
                p.Retired.Inhibit(hart.Retired, (value & InstretBit) != 0);
                break;
            case Csr.Mcycle:
                p.Cycles.Write(hart.Timeline.Now, value);
                break;
            case Csr.Minstret:
                p.Retired.Write(hart.Retired, value);
                break;
            case Csr.Stimecmp:
                p.Stimecmp = value;
                hart.Timeline.EndSlice();
                break;
        }
    }

    private bool HasSatpMode(ulong mode) => mode switch
    {
        PrivilegedState.Sv48 => _isa.Has(Extension.Sv48),
        PrivilegedState.Sv57 => _isa.Has(Extension.Sv57),
        _ => mode is 0 or PrivilegedState.Sv39,
    };

    private ulong IfPresent(Extension extension, ulong fields) => _isa.Has(extension) ? fields : 0;

    /// <summary>What both menvcfg and senvcfg keep of a value.</summary>
    private ulong SharedEnvcfgFields(ulong value)
    {
        var invalidate = (value & Envcfg.Cbie) == Envcfg.ReservedCbie ? 0 : Envcfg.Cbie;
        var manage = IfPresent(Extension.Zicbom, invalidate | Envcfg.Cbcfe);
        return value & (Envcfg.Fiom | manage | IfPresent(Extension.Zicboz, Envcfg.Cbze));
    }

    private void WriteMenvcfg(ulong value)
    {
        ref var menvcfg = ref hart.Privileged.Menvcfg;
        var old = menvcfg;
        var own = IfPresent(Extension.Sstc, Envcfg.Stce) | IfPresent(Extension.Svpbmt, Envcfg.Pbmte);
        menvcfg = SharedEnvcfgFields(value) | (value & own);
        if (((old ^ menvcfg) & Envcfg.Pbmte) != 0)
        {
            hart.ForgetTranslations();
        }

        hart.Timeline.EndSlice();
    }

    private ulong ReadStatus(Status fields)
    {
        var status = hart.Privileged.Mstatus | (_xlen == 64 ? Status.Uxl64 | Status.Sxl64 : 0);
        var somethingDirty = (status & Status.Fs) == Status.Fs ? 1UL << (_xlen - 1) : 0;
        return (ulong)(status & fields) | somethingDirty;
    }

    private void WriteStatus(ulong value, Status fields)
    {
        // MPP keeps its value when given 2, which names no mode.
        fields &= (value >> PrivilegedState.MppShift & 3) == 2 ? ~Status.Mpp : fields;
        fields &= _isa.Has(Extension.F) ? fields : ~Status.Fs;
        hart.Privileged.Mstatus = (Status)Merge((ulong)hart.Privileged.Mstatus, value, (ulong)fields);
    }

    private void WriteFloatControl(Csr csr, int value)
    {
        ref var state = ref hart.State;
        state.Fflags = csr == Csr.Frm ? state.Fflags : (FloatExceptions)(value & 31);
        state.Frm = csr == Csr.Fflags ? state.Frm : (csr == Csr.Frm ? value : value >> FrmShift) & 7;
        hart.Privileged.Mstatus |= Status.Fs;
    }
}
