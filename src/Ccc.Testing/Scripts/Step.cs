using Ccc.Testing.Goldens;

namespace Ccc.Testing.Scripts;

/// <summary>What a run under a seed that is not the script's own must keep to.</summary>
internal enum SeedCheck
{
    Golden,
    Guards,
    Off,
}

/// <summary>One line of a script that acts on a running guest. docs/scripts.md gives the meaning of each.</summary>
internal abstract record Step(Location At)
{
    /// <summary>Whether it runs the guest. The others only say how later steps are judged.</summary>
    public bool Acts => this is not (Prompt or Timeout or FailOn or Visibility or Masking or Explore);

    /// <summary><c>$ TEXT</c>, and with <paramref name="Continues"/>, <c>&gt; TEXT</c></summary>
    public sealed record Command(Location At, string Text, bool Continues = false) : Step(At);

    /// <summary><c>type</c>, and <c>press</c> with the <paramref name="Names"/> of its keys</summary>
    public sealed record Keys(Location At, byte[] Bytes, string? Names = null) : Step(At);

    public sealed record Wait(Location At, Pattern Pattern) : Step(At);

    public sealed record Sleep(Location At, TimeSpan Duration) : Step(At);

    public sealed record Screen(Location At, bool Colour) : Step(At);

    public sealed record Reboot(Location At, bool Anywhere = false) : Step(At);

    /// <summary><c>hide</c> and <c>show</c></summary>
    public sealed record Visibility(Location At, bool Hidden) : Step(At);

    public sealed record Prompt(Location At, Hosting.Prompt Pattern) : Step(At);

    public sealed record Timeout(Location At, TimeSpan Duration) : Step(At);

    public sealed record FailOn(Location At, Pattern Pattern) : Step(At);

    public sealed record Explore(Location At, SeedCheck Check) : Step(At);

    public sealed record Masking(Location At, Mask Mask) : Step(At);
}
