namespace Ccc.Emulator.Cpu;

internal enum Privilege
{
    User = 0,
    Supervisor = 1,
    Machine = 3,
}

/// <summary>Exception codes, as in mcause.</summary>
internal enum TrapCause
{
    InstructionAddressMisaligned = 0,
    InstructionAccessFault = 1,
    IllegalInstruction = 2,
    Breakpoint = 3,
    LoadAddressMisaligned = 4,
    LoadAccessFault = 5,
    StoreAddressMisaligned = 6,
    StoreAccessFault = 7,
    EnvironmentCallFromU = 8,
    EnvironmentCallFromS = 9,
    EnvironmentCallFromM = 11,
    InstructionPageFault = 12,
    LoadPageFault = 13,
    StorePageFault = 15,
}

/// <summary>Interrupt codes, which are also their bit numbers in mip and mie.</summary>
internal enum Interrupt
{
    SupervisorSoftware = 1,
    MachineSoftware = 3,
    SupervisorTimer = 5,
    MachineTimer = 7,
    SupervisorExternal = 9,
    MachineExternal = 11,
}

/// <summary>A guest exception and its tval. It travels as a return value, where null means success.</summary>
internal readonly record struct Trap(TrapCause Cause, ulong Value = 0);
