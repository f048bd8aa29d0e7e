using Ccc.Testing.Goldens;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Sessions;

/// <summary>Remembers which script line each stretch of output answers, to explain a golden that differs.</summary>
internal sealed class History
{
    private readonly List<Entry> _entries = [];

    /// <summary>Notes that output from now on is this line's doing.</summary>
    public void Begin(Location? line, Rig rig) => _entries.Add(new Entry(line, rig.Transcript.Length, rig.Machine.Pc));

    public History Clone()
    {
        var clone = new History();
        clone._entries.AddRange(_entries);
        return clone;
    }

    /// <summary>The line behind a piece of the golden (none for the boot), and the guest as it left it.</summary>
    public (Location? Line, GuestState State) Explain(Origin origin, Rig rig)
    {
        var index = _entries.FindLastIndex(entry => entry.Offset <= origin.Offset);
        if (origin.Event is TranscriptEvent.Screen screen)
        {
            index = _entries.FindIndex(entry => entry.Line == screen.At);
            return (screen.At, new GuestState(screen.Shot, rig.Describe(_entries[index].Pc)));
        }

        var next = _entries.ElementAtOrDefault(index + 1) ?? new Entry(null, rig.Transcript.Length, rig.Machine.Pc);
        var boot = rig.Transcript.Events.OfType<TranscriptEvent.Reboot>()
            .LastOrDefault(reboot => reboot.Offset < next.Offset);
        var terminal = rig.Setup.NewTerminal();
        terminal.Write(rig.Transcript.Bytes[(boot?.Offset ?? 0)..next.Offset]);
        var state = new GuestState(ScreenShot.Of(terminal), rig.Describe(next.Pc));
        return (_entries.ElementAtOrDefault(index)?.Line, state);
    }

    /// <summary>For each line of the golden, given by its end, the script line that printed the last of it.</summary>
    public IEnumerable<Location?> Sources(IEnumerable<Origin> lineEnds)
    {
        var begun = 0;
        foreach (var end in lineEnds)
        {
            while (begun < _entries.Count && _entries[begun].Offset < end.Offset)
            {
                begun++;
            }

            yield return end.Event is TranscriptEvent.Screen screen
                ? screen.At
                : _entries.ElementAtOrDefault(begun - 1)?.Line;
        }
    }

    /// <summary>The output's length and the program counter at the moment when a line began to act.</summary>
    private sealed record Entry(Location? Line, int Offset, ulong Pc);
}
