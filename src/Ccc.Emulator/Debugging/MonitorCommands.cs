using System.Globalization;
using System.Text;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Debugging;

/// <summary>What a debugger has no command of its own for: <c>monitor ...</c>.</summary>
internal sealed class MonitorCommands
{
    private const string Help = """
        monitor instructions       how many instructions have run, and how far back history goes
        monitor stop-at COUNT      stop there when running in either direction; with no count, no longer
        monitor translate ADDRESS  the current thread's page-table walk for an address

        """;

    /// <summary>The low bits of a page-table entry, from bit 0.</summary>
    private const string FlagNames = "VRWXUGAD";

    /// <summary>The count of instructions that <c>stop-at</c> has named.</summary>
    public long? Goal { get; private set; }

    public string Run(string line, RunHistory history, Hart hart) =>
        line.Split(' ', StringSplitOptions.RemoveEmptyEntries) switch
        {
            [] or ["help"] => Help,
            ["instructions"] => Instructions(history),
            ["stop-at"] => StopAt(null),
            ["stop-at", var text] when Number(text) is <= long.MaxValue and { } count => StopAt((long)count),
            ["translate", var text] when Number(text) is { } address =>
                Translate(history.Shown.Ram, hart, address & hart.Isa.AddressMask),
            _ => $"That is not one of these, whose numbers are decimal or start with 0x:\n{Help}",
        };

    private static ulong? Number(string text)
    {
        var isHex = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase);
        var style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return ulong.TryParse(isHex ? text[2..] : text, style, CultureInfo.InvariantCulture, out var value)
            ? value
            : null;
    }

    private static string Instructions(RunHistory history) =>
        $"{history.Shown.Instructions} instructions have run. History goes from {history.Start} to "
        + $"{history.Present.Instructions}, and takes {(history.Bytes >> 20) + 1} MiB.\n";

    private static string Translate(Ram ram, Hart hart, ulong address)
    {
        var isMapped = hart.Mmu.TryWalk(address, out var walk);
        if (isMapped && walk.Depth == 0)
        {
            return $"0x{address:x} is physical: hart {hart.Id} does not translate addresses now.\n";
        }

        var text = new StringBuilder();
        for (var depth = 0; depth < walk.Depth; depth++)
        {
            var (level, place) = (walk.Levels - 1 - depth, walk.Entries[depth]);
            var entry = ram.Load(place, hart.Isa.Xlen / 8);
            var flags = string.Concat(FlagNames.Select((name, bit) => (entry >> bit & 1) != 0 ? name : '-'));
            text.Append(CultureInfo.InvariantCulture, $"level {level}: 0x{place:x} holds 0x{entry:x} {flags}\n");
        }

        return text + (isMapped ? $"0x{address:x} is at 0x{walk.Physical:x}.\n" : $"0x{address:x} is not mapped.\n");
    }

    private string StopAt(long? count)
    {
        Goal = count;
        return count is null ? "No count stops the guest.\n" : $"The guest will stop at {count} instructions.\n";
    }
}
