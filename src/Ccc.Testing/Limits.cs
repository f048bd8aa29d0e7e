using Ccc.Emulator;

namespace Ccc.Testing;

/// <summary>The limits that docs/scripts.md states. Input past one of them is refused with a message.</summary>
internal static class Limits
{
    public const int MiB = 1 << 20;

    public const int ScriptBytes = 4 * MiB;

    /// <summary>Bytes that one script may type, after repeats.</summary>
    public const int TypedBytes = MiB;

    public const int KeyRepeats = 10_000;

    public const int FromDepth = 16;

    /// <summary>Output, screens and trace together, hidden stretches included.</summary>
    public const int TranscriptBytes = 8 * MiB;

    /// <summary>A byte takes at most five characters to escape, so no transcript makes a larger golden.</summary>
    public const int GoldenBytes = 8 * TranscriptBytes;

    /// <summary>A program, disk image or other file that a script names.</summary>
    public const int ImageBytes = 1024 * MiB;

    /// <summary>How far back in the output a regular expression can start to match.</summary>
    public const int RegexWindowBytes = 4096;

    public const int TestRepeats = 10_000;

    public const long IsaTestInstructions = Machine.InstructionsPerSecond;

    public static TimeSpan Duration { get; } = TimeSpan.FromHours(24);
}
