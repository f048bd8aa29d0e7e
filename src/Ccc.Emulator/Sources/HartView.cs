using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Sources;

/// <summary>A hart's registers and the memory that it sees, now or at some earlier moment.</summary>
internal abstract class HartView
{
    public abstract IsaProfile Isa { get; }

    public abstract ulong Pc { get; }

    public abstract ulong? Register(int number);

    public abstract bool TryRead(ulong address, Span<byte> bytes);

    public abstract ulong? Translate(ulong address);

    /// <summary>A value of the width of a register.</summary>
    public ulong? Word(ulong? address)
    {
        Span<byte> bytes = stackalloc byte[sizeof(ulong)];
        return address is { } at && TryRead(at & Isa.AddressMask, bytes[..(Isa.Xlen / 8)])
            ? BitConverter.ToUInt64(bytes)
            : null;
    }

    internal sealed class Live(Hart hart) : HartView
    {
        public override IsaProfile Isa => hart.Isa;

        public override ulong Pc => hart.Pc;

        public override ulong? Register(int number) => hart.GetRegister(number);

        public override bool TryRead(ulong address, Span<byte> bytes) => hart.Mmu.TryPeek(address, bytes);

        public override ulong? Translate(ulong address) =>
            hart.TryTranslate(address, out var physical) ? physical : null;
    }
}
