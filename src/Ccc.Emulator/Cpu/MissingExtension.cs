using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu;

/// <summary>
/// Remembers the last instruction that trapped for want of an extension. The guest's own handler hides such a trap,
/// and the run fails later for what looks like another reason.
/// </summary>
internal sealed class MissingExtension : Observer
{
    /// <summary>A guest that traps on purpose does so with a few encodings, and random code with any number.</summary>
    private const int MaxRemembered = 1024;

    private readonly Dictionary<uint, string?> _needs = [];
    private (ulong Pc, uint Raw, string Need)? _last;

    public override string? Advice =>
        _last is var (pc, raw, need) ? $"the illegal instruction 0x{raw:X8} at 0x{pc:X8} needs {need}" : null;

    public override bool StopsException(Hart hart, Trap trap)
    {
        if (trap.Cause == TrapCause.IllegalInstruction && NeedOf((uint)trap.Value, hart.Isa) is { } need)
        {
            _last = (hart.Pc, (uint)trap.Value, need);
        }

        return false;
    }

    private string? NeedOf(uint raw, IsaProfile isa)
    {
        if (!_needs.TryGetValue(raw, out var need))
        {
            need = Requirement.Of(raw, isa);
            if (_needs.Count < MaxRemembered)
            {
                _needs[raw] = need;
            }
        }

        return need;
    }
}
