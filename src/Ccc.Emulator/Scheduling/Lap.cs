using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Scheduling;

internal enum LapResult
{
    /// <summary>The hart's turn was cut short. Call again.</summary>
    Unfinished,
    Closed,
    Open,
}

/// <summary>
/// Steps a hart to see whether it comes back to where it started, with its registers and all of memory as they were.
/// If it does, it would go round for ever until another hart, a device or an interrupt changed something. That is so
/// of a hart that spins on a lock or polls the UART, and of a scheduler that takes and drops locks and finds no work.
/// </summary>
internal sealed class Lap(Hart hart, Ram ram, Bus bus)
{
    /// <summary>A lap this short is a spin, and can be followed afresh at every turn.</summary>
    public const int ShortSteps = 64;

    public const int LongSteps = 1 << 14;

    private const int SitesShift = 14;

    // One bit for each hash of a pc and a stack pointer: those of this lap, and of the last long one that closed.
    private readonly ulong[] _sites = new ulong[1 << (SitesShift - 6)];
    private readonly ulong[] _idleSites = new ulong[1 << (SitesShift - 6)];
    private Progress _lap;
    private bool _knowsIdleLoop;

    public bool KnowsIdleLoop => _knowsIdleLoop;

    /// <summary>The stores that have changed memory so far. In a lap that closes, later ones undo them.</summary>
    public int Changes => _lap.Changes;

    public bool IsShort => _lap.Steps <= ShortSteps;

    /// <summary>Whether the hart is somewhere in the last long lap that closed. This is a guess.</summary>
    public bool IsInIdleLoop => Site is var site && (_idleSites[site / 64] & (1UL << site)) != 0;

    private int Site => (int)(Hash.Of(hart.Pc, hart.StackPointer) >> (64 - SitesShift));

    public void Start(int steps)
    {
        _lap = new Progress(hart.Pc, HashOfRegisters(), Limit: steps);
        if (steps > ShortSteps)
        {
            Array.Clear(_sites);
        }
    }

    /// <summary>Steps on, until <paramref name="end"/> at the latest, or until an observer stops the hart.</summary>
    public LapResult Follow(long end, out StopReason? stop)
    {
        stop = null;
        while (hart.Timeline.Now < end)
        {
            if (!TryStep(out stop))
            {
                return LapResult.Open;
            }

            if (stop is not null)
            {
                break;
            }

            var isBack = hart.Pc == _lap.Pc;
            if (isBack && _lap.Memory == 0 && HashOfRegisters() == _lap.Registers)
            {
                if (!IsShort)
                {
                    _sites.CopyTo(_idleSites, 0);
                    _knowsIdleLoop = true;
                }

                return LapResult.Closed;
            }

            if (_lap.Steps >= _lap.Limit || (isBack && _lap.Limit == ShortSteps))
            {
                return LapResult.Open;
            }
        }

        return LapResult.Unfinished;
    }

    /// <summary>Steps on in a closed lap, to just after its next change. Closed means that it is there.</summary>
    public LapResult FollowToChange(long end, out StopReason? stop)
    {
        stop = null;
        while (hart.Timeline.Now < end && stop is null && Changes == 0)
        {
            if (_lap.Steps >= _lap.Limit || !TryStep(out stop))
            {
                return LapResult.Open;
            }
        }

        return Changes > 0 ? LapResult.Closed : LapResult.Unfinished;
    }

    public void ListState(Snapshot state) =>
        state.Items(_sites).Items(_idleSites).Field(ref _lap).Field(ref _knowsIdleLoop);

    /// <summary>Counters and the other CSRs could tell one lap from the next.</summary>
    private static bool IsTimeless(Csr csr) =>
        csr is Csr.Sstatus or Csr.Mstatus or Csr.Sie or Csr.Mie or Csr.Sip or Csr.Mip or Csr.Mhartid;

    /// <summary>False, with nothing run, unless the instruction keeps to integers, RAM and steady devices.</summary>
    private bool TryStep(out StopReason? stop)
    {
        stop = null;
        if (hart.HasInterruptDue || hart.NextInstruction() is not { } i || !IsPlain(i, out var word))
        {
            return false;
        }

        var (site, before) = (Site, i.WritesMemory ? HashOfWord(word) : 0);
        var (time, retired) = (hart.Timeline.Now, hart.Retired);
        stop = hart.Run(1);
        if (hart.Timeline.Now == time)
        {
            return true;
        }

        // Each change and its undoing cancel out.
        var change = i.WritesMemory ? before ^ HashOfWord(word) : 0;
        _lap.Memory ^= change;
        _lap.Changes += change == 0 ? 0 : 1;
        _sites[site / 64] |= 1UL << site;
        _lap.Steps++;
        return hart.Retired > retired;
    }

    private bool IsPlain(in Instruction i, out ulong word)
    {
        word = 0;
        if (i.Kind is not (Kind.Load or Kind.Store or Kind.Lr or Kind.Sc or Kind.Amo))
        {
            return i.Kind is Kind.Arithmetic or Kind.Auipc or Kind.Nop or Kind.Branch or Kind.Jump
                || (i.Kind == Kind.Csr && IsTimeless(i.Csr));
        }

        var (address, size) = (hart.AddressOf(i), i.Bits / 8);
        if (address % (ulong)size != 0)
        {
            return false;
        }

        if (hart.Mmu.Locate(address, size, Access.Load, out word) is not null)
        {
            return i.Kind == Kind.Load && bus.IsSteady(word, size);
        }

        // A store to tohost is a call to the host.
        word &= ~(sizeof(ulong) - 1UL);
        return !i.WritesMemory || !ram.Pages.IsWatched(word, sizeof(ulong));
    }

    private ulong HashOfWord(ulong physical) => Hash.Of(physical, ram.Load(physical, sizeof(ulong)));

    private ulong HashOfRegisters()
    {
        var hash = Hash.Of((ulong)hart.Privileged.Mstatus, Hash.Of(hart.Privileged.Mie, hart.PendingInterrupts()));
        for (var number = 1; number < Instruction.Sink; number++)
        {
            hash = Hash.Of(hash, hart.GetRegister(number));
        }

        return Hash.Of(hash, hart.Reservation.Physical);
    }

    /// <summary>Where the lap began, and a hash of what has changed in memory since.</summary>
    private record struct Progress(
        ulong Pc, ulong Registers, int Limit, int Steps = 0, ulong Memory = 0, int Changes = 0);
}
