using Ccc.Emulator.Cpu;
using static Ccc.Emulator.Sources.Unwinding.FrameRule;

namespace Ccc.Emulator.Sources.Unwinding;

/// <summary>A function at work. In a caller, <paramref name="Pc"/> is where the call will return to.</summary>
internal sealed record Frame(ulong Pc, Place? Place)
{
    public override string ToString() => Place?.ToString() ?? $"0x{Pc:X8}";
}

/// <summary>
/// Finds the calls that led to where a hart is, innermost first. It stops at a trap handler, and at the first sign that
/// the stack is corrupt.
/// </summary>
internal static class Backtrace
{
    private const int MostCalls = 1000;

    public static List<Frame> Of(SourceMap sources, Hart hart) => Of(sources, new HartView.Live(hart));

    public static List<Frame> Of(SourceMap sources, HartView hart)
    {
        List<Frame> frames = [];
        var registers = Enumerable.Range(0, RegisterCount).Select(hart.Register).ToArray();
        var (pc, at) = (hart.Pc, sources.Locate(hart, hart.Pc));
        for (var depth = 0; depth < MostCalls; depth++)
        {
            // A call may be the last instruction of its line, or of its function.
            var inCall = depth == 0 ? 0u : 1u;
            var places = at?.File.PlacesAt(at.Address - inCall) ?? [];
            places = places is [{ File: null } bare] ? [bare with { Offset = bare.Offset + inCall }] : places;
            frames.AddRange(places is [] ? [new Frame(pc, null)] : places.Select(place => new Frame(pc, place)));

            var rule = at is null ? RuleOutsideCode(hart) : RuleAt(at, inCall, hart);
            var caller = rule?.Apply(registers, hart);
            var isOutwards = caller?[Sp] > registers[Sp] || (depth == 0 && caller?[Sp] == registers[Sp]);
            if (!isOutwards || caller?[Ra] is not { } next
                || CallSite(sources, hart, next, pc, at, inCall) is not { } site)
            {
                break;
            }

            (pc, at, registers) = (next, site, caller);
            registers[Ra] = null;
        }

        return frames;
    }

    // After a call through a bad pointer, ra still says where from.
    private static FrameRule? RuleOutsideCode(HartView hart) =>
        hart.TryRead(hart.Pc, stackalloc byte[sizeof(ushort)]) ? null : new FrameRule();

    private static FrameRule? RuleAt(Linked at, uint inCall, HartView hart)
    {
        var code = new FunctionCode(at.File, hart.Isa);
        var function = at.File.LabelAt(at.Address - inCall);
        if (function is not null && code.IsTrapHandler(function))
        {
            return null;
        }

        return (inCall == 0 ? code.FromEpilogue(at.Address) : null)
            ?? at.File.FrameRuleAt(at.Address - inCall)
            ?? (function is null ? null : code.FromPrologue(function, at.Address));
    }

    private static Linked? CallSite(
        SourceMap sources, HartView hart, ulong address, ulong pc, Linked? callee, uint inCall)
    {
        var beside = callee is null ? null : callee with { Address = address - pc + callee.Address };
        var site = beside?.File.CodeAt(beside.Address - 1) is not null ? beside : sources.Locate(hart, address);
        if (site?.File.CodeAt(site.Address - 1) is not { } code)
        {
            return null;
        }

        // A file that was split from its program has no instructions to check.
        var called = callee?.File == site.File ? callee.Address - inCall : default(ulong?);
        var isCall = code.Bytes.IsEmpty || new FunctionCode(site.File, hart.Isa).FollowsCall(site.Address, called);
        return isCall ? site : null;
    }
}
