using Ccc.Emulator;

namespace Ccc.Hosting;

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

    /// <summary>Characters in one regular expression. The cost of building one grows faster than its length.</summary>
    public const int ExpressionLength = 1000;

    /// <summary>Different characters and classes in one regular expression.</summary>
    public const int ExpressionVariety = 128;

    /// <summary>Groups within groups. Repeats of repeats are slow to match.</summary>
    public const int ExpressionDepth = 16;

    /// <summary>The squares of those counts, added up over the different expressions of one script.</summary>
    public const int ExpressionsCost = 400_000;

    /// <summary>A longer line is masked in pieces of this length.</summary>
    public const int MaskedLineBytes = 64 << 10;

    public const int TestRepeats = 10_000;

    /// <summary>The most to explore in one run.</summary>
    public const int Seeds = 10_000_000;

    public const long IsaTestInstructions = Machine.InstructionsPerSecond;

    public static TimeSpan Duration { get; } = TimeSpan.FromHours(24);
}
