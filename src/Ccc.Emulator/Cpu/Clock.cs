using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Cpu;

/// <summary>
/// Virtual time, counted in instructions. The engines only count <see cref="HartState.Budget"/> down; every other
/// reading is worked out from it on demand. A slice is a stretch in which no interrupt can become due.
/// </summary>
internal sealed class Clock(NativeBlock<HartState> state)
{
    public const int InstructionsPerTick = 10;

    /// <summary>A timer further off than this, about 180 years, is taken to be switched off.</summary>
    private const ulong Horizon = 1UL << 56;

    private long _sliceEnd;
    private long _slept;
    private long _exceptions;
    private ulong _mtimeOffset;

    public long Time => _sliceEnd - state.Value.Budget;

    /// <summary>Those that trapped are included.</summary>
    public long Instructions => Time - _slept;

    public long Retired => Instructions - _exceptions;

    public ulong Mtime
    {
        get => (ulong)(Time / InstructionsPerTick) + _mtimeOffset;
        set => _mtimeOffset += value - Mtime;
    }

    public void StartSlice(long length)
    {
        _sliceEnd = Time + length;
        state.Value.Budget = length;
    }

    /// <summary>Makes the engines return once the present instruction is done.</summary>
    public void EndSlice() => StartSlice(0);

    public void Sleep(long time)
    {
        _sliceEnd += time;
        _slept += time;
    }

    public void CountException() => _exceptions++;

    /// <summary>When "mtime has reached this" next changes: as it gets there, or as it wraps around.</summary>
    public long NextChange(ulong compare)
    {
        var ticks = (Mtime < compare ? compare : 0) - Mtime;
        var lastTick = Time - Time % InstructionsPerTick;
        return ticks is 0 or > Horizon ? long.MaxValue : lastTick + (long)ticks * InstructionsPerTick;
    }

    public void CopyFrom(Clock other)
    {
        (_sliceEnd, _slept, _exceptions) = (other._sliceEnd, other._slept, other._exceptions);
        _mtimeOffset = other._mtimeOffset;
    }
}
