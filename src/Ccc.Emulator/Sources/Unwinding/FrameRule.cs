using System.Collections.Immutable;

namespace Ccc.Emulator.Sources.Unwinding;

internal enum Kept
{
    InPlace,
    OnStack,
    InRegister,
    Nowhere,
}

/// <summary>Where a caller's register is. <paramref name="At"/> is an offset from its sp, or a register.</summary>
internal readonly record struct Keeping(Kept How, long At = 0);

/// <summary>How to get from the registers at one instruction to those of its function's caller.</summary>
internal sealed record FrameRule
{
    public const int Ra = 1;
    public const int Sp = 2;
    public const int Fp = 8;
    public const int RegisterCount = 32;

    /// <summary>The caller's sp is this register plus <see cref="Offset"/>.</summary>
    public ulong Base { get; init; } = Sp;

    public long Offset { get; init; }

    public ImmutableDictionary<ulong, Keeping> Registers { get; private init; } = [];

    /// <summary>Any but an integer register is ignored.</summary>
    public FrameRule With(ulong register, Keeping keeping) =>
        register < RegisterCount ? this with { Registers = Registers.SetItem(register, keeping) } : this;

    /// <summary>The caller's registers. Those that cannot be known are null.</summary>
    public ulong?[] Apply(ulong?[] registers, HartView view)
    {
        var caller = (ulong?[])registers.Clone();
        var stack = (Base < RegisterCount ? registers[Base] + (ulong)Offset : null) & view.Isa.AddressMask;
        foreach (var (register, (how, at)) in Registers)
        {
            caller[register] = how switch
            {
                Kept.InPlace => registers[register],
                Kept.OnStack => view.Word(stack + (ulong)at),
                Kept.InRegister when at is >= 0 and < RegisterCount => registers[at],
                _ => null,
            };
        }

        caller[Sp] = stack;
        return caller;
    }
}
