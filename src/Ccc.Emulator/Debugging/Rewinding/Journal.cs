namespace Ccc.Emulator.Debugging;

/// <summary>Something that a host or a debugger did to the machine, such as sending it a key.</summary>
/// <param name="Callback">The number of the callback in which it was done, or null if the machine stood still.</param>
/// <param name="IsPoised">Whether the machine stood at an instruction, with any interrupt taken already.</param>
internal sealed record Input(Action<Machine> Apply, int Size, long Time, long? Callback, bool IsPoised);

/// <summary>What a disk or a file of the host gave the machine.</summary>
internal sealed record Answer(long Value, byte[] Bytes, Exception? Failure);

/// <summary>A place in a <see cref="Journal"/>: how many of each thing came before it.</summary>
internal record struct Bookmark(long Inputs, long Answers, long Callbacks, long Bytes);

/// <summary>All that reached a machine from outside, in order. With a checkpoint, it repeats a run.</summary>
internal sealed class Journal
{
    /// <summary>About what an entry costs, beside the bytes that it holds.</summary>
    public const int EntrySize = 128;

    private readonly List<Input> _inputs = [];
    private readonly List<Answer> _answers = [];
    private Bookmark _start;

    public void Add(Input input) => _inputs.Add(input);

    public void Add(Answer answer) => _answers.Add(answer);

    public Input? InputAt(Bookmark place) => _inputs.ElementAtOrDefault((int)(place.Inputs - _start.Inputs));

    public Answer AnswerAt(Bookmark place) => _answers[(int)(place.Answers - _start.Answers)];

    public void ForgetBefore(Bookmark place)
    {
        _inputs.RemoveRange(0, (int)(place.Inputs - _start.Inputs));
        _answers.RemoveRange(0, (int)(place.Answers - _start.Answers));
        _start = place;
    }
}
