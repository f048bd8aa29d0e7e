using Ccc.Emulator.Failures;
using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;

namespace Ccc.Testing;

/// <summary>
/// A guest could not be started, or did not do what a <see cref="Session"/> waited for or a golden holds. The message
/// says which, and shows the last screen.
/// </summary>
public sealed class SessionException : Exception
{
    internal SessionException(string cause, GuestState? state = null)
        : base(state is null ? cause : $"{cause}\n{Painter.Plain(Explanation.Of(state))}")
    {
        Cause = cause;
        State = state;
    }

    internal string Cause { get; }

    internal GuestState? State { get; }

    /// <summary>All that the guest had printed.</summary>
    internal Transcript? Transcript { get; init; }

    /// <summary>The script line that was running, if a script was.</summary>
    internal Scripts.Location? At { get; init; }
}

/// <summary>What a failure shows of the guest: its screen, and its program counter with the symbol there.</summary>
internal sealed record GuestState(ScreenShot Screen, string ProgramCounter)
{
    /// <summary>Backtraces and exceptions.</summary>
    public IReadOnlyList<Clue> Clues { get; init; } = [];

    /// <summary>The ELF file to give a debugger, if the guest has one on the host.</summary>
    public string? Program { get; init; }
}
