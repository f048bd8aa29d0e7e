using Ccc.Testing.Sessions;

namespace Ccc.Testing.Scripts;

/// <summary>One line of a script that acts on a running guest. docs/scripts.md gives the meaning of each.</summary>
internal abstract record Step(Location At)
{
    /// <summary><c>$ TEXT</c></summary>
    public sealed record Command(Location At, string Text) : Step(At);

    /// <summary><c>type</c> and <c>press</c></summary>
    public sealed record Keys(Location At, byte[] Bytes) : Step(At);

    public sealed record Wait(Location At, Pattern Pattern) : Step(At);

    public sealed record Sleep(Location At, TimeSpan Duration) : Step(At);

    public sealed record Screen(Location At, bool Colour) : Step(At);

    public sealed record Reboot(Location At) : Step(At);

    /// <summary><c>hide</c> and <c>show</c></summary>
    public sealed record Visibility(Location At, bool Hidden) : Step(At);

    public sealed record Prompt(Location At, string Text) : Step(At);

    public sealed record Timeout(Location At, TimeSpan Duration) : Step(At);

    public sealed record FailOn(Location At, string Text) : Step(At);
}
