using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Sources;
using Ccc.Emulator.Sources.Unwinding;

namespace Ccc.Emulator.Failures;

/// <summary>
/// What a backtrace needs of a hart, copied as it takes an exception. By the time that a test fails, the process may be
/// gone. A copy is quick, and leaves the reading of debug information to the runs that fail.
/// </summary>
internal sealed class SavedHart(IsaProfile isa) : HartView
{
    private const int StackBytes = 8 << 10;

    private readonly Piece _stack = new(StackBytes);
    private readonly Piece _code = new(2 * SourceMap.Reach);
    private HartState.Registers<long> _registers;
    private bool _hasRegisters;
    private ulong _pc;

    public override IsaProfile Isa => isa;

    public override ulong Pc => _pc;

    /// <summary>Knows nothing but the pc.</summary>
    public void SavePlace(ulong pc) => (_pc, _hasRegisters, _stack.Length, _code.Length) = (pc, false, 0, 0);

    public void Save(Hart hart, ulong pc)
    {
        SaveCode(hart, pc);
        (_registers, _hasRegisters) = (hart.State.X, true);
        _stack.Save(hart, hart.GetRegister(FrameRule.Sp), StackBytes);
    }

    /// <summary>Knows the pc and which program it is in. After a wild call, only the caller can tell.</summary>
    public void SaveCode(Hart hart, ulong pc)
    {
        SavePlace(pc);
        SaveCodeAround(hart, pc);
        if (_code.Length == 0)
        {
            SaveCodeAround(hart, hart.GetRegister(FrameRule.Ra));
        }
    }

    public override ulong? Register(int number) => _hasRegisters ? (ulong)_registers[number] & isa.AddressMask : null;

    public override bool TryRead(ulong address, Span<byte> bytes) =>
        _stack.TryRead(address, bytes) || _code.TryRead(address, bytes);

    public override ulong? Translate(ulong address) =>
        _code.Length > 0 && Page.Start(address) == Page.Start(_code.Start)
            ? _code.Physical + (address - _code.Start)
            : null;

    private void SaveCodeAround(Hart hart, ulong address)
    {
        var before = Math.Min(SourceMap.Reach, Page.Offset(address));
        _code.Save(hart, address - (ulong)before, before + Page.Portion(address, SourceMap.Reach));
    }

    private sealed class Piece(int capacity)
    {
        private byte[]? _bytes;

        public ulong Start { get; private set; }

        public ulong Physical { get; private set; }

        public int Length { get; set; }

        /// <summary>Saves as much as is in RAM.</summary>
        public void Save(Hart hart, ulong start, int length)
        {
            _bytes ??= new byte[capacity];
            (Start, Physical, Length) = (start, hart.TryTranslate(start, out var physical) ? physical : 0, 0);
            while (Length < length)
            {
                var address = start + (ulong)Length;
                var part = _bytes.AsSpan(Length, Page.Portion(address, length - Length));
                if (!hart.Mmu.TryPeek(address, part))
                {
                    return;
                }

                Length += part.Length;
            }
        }

        public bool TryRead(ulong address, Span<byte> bytes)
        {
            var isHeld = bytes.Length <= Length && address - Start <= (ulong)(Length - bytes.Length);
            return isHeld && _bytes.AsSpan((int)(address - Start), bytes.Length).TryCopyTo(bytes);
        }
    }
}
