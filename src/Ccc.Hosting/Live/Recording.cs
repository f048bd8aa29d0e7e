using System.Runtime.InteropServices;
using Ccc.Emulator;
using Ccc.Terminal;

namespace Ccc.Hosting;

/// <summary>One byte that a person typed.</summary>
/// <param name="Value">The byte.</param>
/// <param name="Time">The machine's time when it was sent.</param>
/// <param name="WasIdle">Only a key could have woken the guest, so the wait before it is unlikely to matter.</param>
/// <param name="AtPrompt">The prompt was the last thing shown when the guest read it.</param>
/// <param name="Modes">What keys sent when the guest read it.</param>
internal readonly record struct Stroke(
    byte Value, long Time, bool WasIdle, bool AtPrompt = false, KeyModes Modes = default)
{
    public static byte[] Values(List<Stroke> strokes) => [.. strokes.Select(stroke => stroke.Value)];
}

/// <summary>
/// Stands between a person and a live machine, and notes what a script of the run needs. Its terminal answers
/// the guest's queries as the one in a replay does. Past the limits of a script it notes nothing more.
/// </summary>
internal sealed class Recording
{
    private readonly KeyModes _modes;
    private readonly List<Stroke> _strokes = [];
    private readonly List<byte> _output = [];

    /// <summary>For each byte that the guest has yet to read, its place among the strokes, if it has one.</summary>
    private readonly Queue<int?> _unread = new();

    public Recording(Machine machine, Setup? setup = null, Prompt? prompt = null)
    {
        setup ??= new Setup();
        _modes = setup.KeyModes;
        Machine = machine;
        Prompt = prompt ?? Prompt.Default;
        Terminal = setup.NewTerminal();
        machine.Output += OnOutput;
        Terminal.Reply = bytes => Forward(bytes, isTyped: false, wasIdle: false);
    }

    public Machine Machine { get; }

    public Prompt Prompt { get; }

    public VirtualTerminal Terminal { get; }

    public KeyModes KeyModes => _modes with { ApplicationCursor = Terminal.ApplicationCursor };

    public ReadOnlySpan<byte> Output => CollectionsMarshal.AsSpan(_output);

    public bool IsAtPrompt => Prompt.IsLastShown(Output, Terminal);

    public void Send(ReadOnlySpan<byte> bytes, bool wasIdle) => Forward(bytes, isTyped: true, wasIdle);

    /// <summary>The strokes that the guest has read. A script that typed the others would wait for ever.</summary>
    public List<Stroke> ReadStrokes()
    {
        NoteReads();
        return _strokes[..(_unread.FirstOrDefault(index => index is not null) ?? _strokes.Count)];
    }

    private void Forward(ReadOnlySpan<byte> bytes, bool isTyped, bool wasIdle)
    {
        NoteReads();
        foreach (var value in bytes)
        {
            var isNoted = isTyped && _strokes.Count < Limits.TypedBytes;
            _unread.Enqueue(isNoted ? _strokes.Count : null);
            if (isNoted)
            {
                _strokes.Add(new Stroke(value, Machine.Time, wasIdle));
            }
        }

        Machine.Send(bytes);
    }

    private void OnOutput(byte value)
    {
        NoteReads();
        if (_output.Count < Limits.TranscriptBytes)
        {
            _output.Add(value);
        }

        Terminal.Write(value);
    }

    /// <summary>Called before the screen changes, so it still shows what it did when the guest read its keys.</summary>
    private void NoteReads()
    {
        while (_unread.Count > Machine.PendingInput)
        {
            if (_unread.Dequeue() is { } index)
            {
                _strokes[index] = _strokes[index] with { AtPrompt = IsAtPrompt, Modes = KeyModes };
            }
        }
    }
}
