using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Cpu;

/// <summary>The registers through which one mode takes its traps.</summary>
internal struct TrapRegisters
{
    public ulong Tvec;
    public ulong Scratch;
    public ulong Epc;
    public ulong Cause;
    public ulong Tval;
}

/// <summary>A counter CSR: a reading of the clock that software can move or freeze.</summary>
internal struct Counter
{
    private ulong _offset;

    public bool Inhibited { get; private set; }

    public readonly ulong Read(long now) => Inhibited ? _offset : _offset + (ulong)now;

    /// <summary>The write replaces the writing instruction's own count, so the next one reads the value.</summary>
    public void Write(long now, ulong value) => _offset = Inhibited ? value : value - (ulong)now - 1;

    public void Inhibit(long now, bool inhibited)
    {
        var value = Read(now + 1);
        Inhibited = inhibited;
        Write(now, value);
    }
}

/// <summary>The privilege mode and what lies behind the CSRs, with the rules for entering and leaving a trap.</summary>
internal struct PrivilegedState()
{
    public const int MppShift = 11;

    // Modes of satp on RV64. Each has one level of page tables more than the last.
    public const ulong Sv39 = 8;
    public const ulong Sv48 = 9;
    public const ulong Sv57 = 10;

    private static readonly Interrupt[] ByPriority =
    [
        Interrupt.MachineExternal, Interrupt.MachineSoftware, Interrupt.MachineTimer,
        Interrupt.SupervisorExternal, Interrupt.SupervisorSoftware, Interrupt.SupervisorTimer,
    ];

    public Privilege Privilege = Privilege.Machine;
    public Status Mstatus;
    public TrapRegisters M;
    public TrapRegisters S;
    public ulong Medeleg;
    public ulong Mideleg;
    public ulong Mie;

    /// <summary>The pending bits that software wrote. They are kept apart so that it cannot latch a line.</summary>
    public ulong SoftwarePending;

    /// <summary>The pending bits that devices and timers drive.</summary>
    public ulong Lines;

    public ulong Satp;
    public ulong Menvcfg;
    public ulong Senvcfg;
    public ulong Mcounteren;
    public ulong Scounteren;
    public ulong Mtimecmp = ulong.MaxValue;
    public ulong Stimecmp = ulong.MaxValue;
    public Counter Cycles;
    public Counter Retired;

    public readonly bool StimecmpEnabled => (Menvcfg & Envcfg.Stce) != 0;

    public readonly ulong Mip => Lines | (SoftwarePending & ~(StimecmpEnabled ? Bit(Interrupt.SupervisorTimer) : 0));

    public readonly Privilege Mpp => (Privilege)((ulong)(Mstatus & Status.Mpp) >> MppShift);

    /// <summary>All that <see cref="SpaceFor"/> depends on, apart from satp.</summary>
    public readonly ulong TranslationMode =>
        (ulong)(Mstatus & (Status.Mprv | Status.Mpp | Status.Sum | Status.Mxr)) | (ulong)Privilege;

    public static ulong Bit(Interrupt interrupt) => 1UL << (int)interrupt;

    public readonly bool Has(Status field) => (Mstatus & field) != 0;

    /// <summary>
    /// Whether the mode may run a supervisor's instruction that the given bit of mstatus can take away.
    /// </summary>
    public readonly bool MaySupervise(Status trapBit) =>
        Privilege == Privilege.Machine || (Privilege == Privilege.Supervisor && !Has(trapBit));

    /// <summary>Whether every mode above the present one has set this field of its <see cref="Envcfg"/>.</summary>
    public readonly bool IsEnabled(ulong field) => Privilege == Privilege.Machine
        || ((Menvcfg & field) != 0 && (Privilege == Privilege.Supervisor || (Senvcfg & field) != 0));

    public void SetLine(Interrupt interrupt, bool level) =>
        Lines = level ? Lines | Bit(interrupt) : Lines & ~Bit(interrupt);

    public readonly AddressSpace SpaceFor(Access access, int xlen)
    {
        var data = access != Access.Fetch;
        var privilege = data && Has(Status.Mprv) ? Mpp : Privilege;
        if (privilege == Privilege.Machine || Satp >> (xlen - 1) == 0)
        {
            return new AddressSpace(AddressSpace.Bare, privilege, Levels: 0, Sum: false, Mxr: false);
        }

        var root = Alu.Unsigned((long)Satp, xlen == 32 ? 22 : 44) << Page.Shift;
        var sum = data && privilege == Privilege.Supervisor && Has(Status.Sum);
        var levels = xlen == 32 ? 2 : 3 + (Satp >> 60) - Sv39;
        return new AddressSpace(root, privilege, (byte)levels, sum, data && Has(Status.Mxr));
    }

    /// <summary>The interrupt to take now. Those for M-mode come before any that is delegated.</summary>
    public readonly Interrupt? DueInterrupt()
    {
        var pending = Mip & Mie;
        var due = Privilege != Privilege.Machine || Has(Status.Mie) ? pending & ~Mideleg : 0;
        if (due == 0 && (Privilege == Privilege.User || (Privilege == Privilege.Supervisor && Has(Status.Sie))))
        {
            due = pending & Mideleg;
        }

        for (var rank = 0; due != 0; rank++)
        {
            if ((due & Bit(ByPriority[rank])) != 0)
            {
                return ByPriority[rank];
            }
        }

        return null;
    }

    /// <summary>Enters a trap, and returns the address of its handler.</summary>
    public ulong EnterTrap(int code, bool isInterrupt, ulong pc, ulong tval, int xlen)
    {
        var delegated = Privilege != Privilege.Machine && ((isInterrupt ? Mideleg : Medeleg) >> code & 1) != 0;
        if (delegated)
        {
            Set(Status.Spie, Has(Status.Sie));
            Set(Status.Sie, false);
            Set(Status.Spp, Privilege == Privilege.Supervisor);
        }
        else
        {
            Set(Status.Mpie, Has(Status.Mie));
            Set(Status.Mie, false);
            Mstatus = (Mstatus & ~Status.Mpp) | (Status)((ulong)Privilege << MppShift);
        }

        Privilege = delegated ? Privilege.Supervisor : Privilege.Machine;
        ref var target = ref delegated ? ref S : ref M;
        target.Epc = pc;
        target.Cause = (isInterrupt ? 1UL << (xlen - 1) : 0) | (uint)code;
        target.Tval = tval;
        var vectored = isInterrupt && (target.Tvec & 1) != 0;
        return Alu.Unsigned((long)(target.Tvec & ~3UL) + (vectored ? 4 * code : 0), xlen);
    }

    public ulong ReturnFromMachine()
    {
        Set(Status.Mie, Has(Status.Mpie));
        Set(Status.Mpie, true);
        ReturnTo(Mpp);
        Set(Status.Mpp, false);
        return M.Epc;
    }

    public ulong ReturnFromSupervisor()
    {
        Set(Status.Sie, Has(Status.Spie));
        Set(Status.Spie, true);
        ReturnTo(Has(Status.Spp) ? Privilege.Supervisor : Privilege.User);
        Set(Status.Spp, false);
        return S.Epc;
    }

    private void ReturnTo(Privilege privilege)
    {
        Privilege = privilege;
        Set(Status.Mprv, Has(Status.Mprv) && privilege == Privilege.Machine);
    }

    private void Set(Status field, bool on) => Mstatus = on ? Mstatus | field : Mstatus & ~field;
}
