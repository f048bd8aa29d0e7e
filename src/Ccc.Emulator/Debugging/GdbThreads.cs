using System.Globalization;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Debugging;

/// <summary>
/// Harts as GDB's threads, where hart 0 is thread 1. It keeps the debugger's choice of thread, and reads the packets
/// that resume threads. A malformed packet, or a thread that does not exist, is a <see cref="FormatException"/>.
/// </summary>
internal sealed class GdbThreads(int count)
{
    /// <summary>The one hart that the older packets resume, or null for all.</summary>
    private int? _resumed;

    /// <summary>
    /// The hart that was named last. GDB's step backwards names no thread, and means the current one. But as it
    /// switches to a thread it may only ask whether that is alive.
    /// </summary>
    private int _current;

    /// <summary>The hart whose registers and address space the debugger sees.</summary>
    public int Selected
    {
        get;
        set => field = _current = value;
    }

    public string List => string.Join(',', Enumerable.Range(1, count));

    public static string Describe(Hart hart) =>
        $"hart {hart.Id}, {hart.Privilege.ToString().ToLowerInvariant()} mode{(hart.IsAsleep ? ", in wfi" : "")}";

    /// <summary>Null stands for any thread or for all.</summary>
    public int? HartOf(string thread) =>
        thread is "0" or "-1" ? null
        : uint.Parse(thread, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture) - 1 is var hart
            && hart < count ? (int)hart
        : throw new FormatException();

    /// <summary>The T packet. Every hart is alive.</summary>
    public void AskIfAlive(string thread) => _current = HartOf(thread) ?? _current;

    /// <summary>The H packet.</summary>
    public void Choose(char purpose, string thread)
    {
        if (purpose == 'c')
        {
            _resumed = HartOf(thread);
        }
        else
        {
            Selected = HartOf(thread) ?? Selected;
        }
    }

    /// <summary>Null for a packet that resumes nothing. Signals mean nothing here.</summary>
    public Resumption? ReadResumption(string packet)
    {
        var harts = Bits(_resumed);
        return packet switch
        {
            "c" or ['C', _, _] => new Resumption(harts),
            "s" or ['S', _, _] => new Resumption(harts, _resumed ?? _current),
            "bc" => new Resumption(harts, IsReverse: true),
            "bs" => new Resumption(harts, _resumed ?? _current, IsReverse: true),
            ['c' or 'C' or 's' or 'S', ..] => throw new FormatException(),
            _ => packet.Split(';') is ["vCont", _, ..] fields ? ReadActions(fields[1..]) : null,
        };
    }

    private static uint Bits(int? hart) => hart is { } id ? 1u << id : Resumption.AllHarts;

    // A thread takes the first action that names it. Of several steps only the first is made, as a stop names one.
    private Resumption ReadActions(string[] actions)
    {
        var (harts, stepped) = (0u, (int?)null);
        foreach (var action in actions)
        {
            var fields = action.Split(':', 2);
            var hart = fields is [_, var thread] ? HartOf(thread) : null;
            var isStep = fields[0] is "s" or ['S', _, _];
            if (!isStep && fields[0] is not ("c" or ['C', _, _]))
            {
                throw new FormatException();
            }

            stepped ??= isStep && (harts & Bits(hart ?? Selected)) == 0 ? hart ?? Selected : null;
            harts |= Bits(hart);
        }

        return new Resumption(harts, stepped);
    }
}
