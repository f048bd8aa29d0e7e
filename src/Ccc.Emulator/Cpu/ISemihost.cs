namespace Ccc.Emulator.Cpu;

internal enum SemihostAnswer
{
    /// <summary>The <c>ebreak</c> raises its exception.</summary>
    None,

    Done,

    /// <summary>The <c>ebreak</c> runs again.</summary>
    NotYet,
}

/// <summary>Whoever gets an <c>ebreak</c> that stands between the two markers of a semihosting call.</summary>
internal interface ISemihost
{
    const uint Entry = 0x01F0_1013; // slli x0, x0, 0x1f
    const uint Exit = 0x4070_5013; // srai x0, x0, 7

    SemihostAnswer Answer(Hart hart);
}
