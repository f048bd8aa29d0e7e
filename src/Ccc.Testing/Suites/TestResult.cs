using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Suites;

internal enum Outcome
{
    Passed,
    Failed,
    Skipped,
}

/// <summary>How one test went, with all that a report may want to say about it.</summary>
/// <param name="Name">The test's file, as messages show it.</param>
/// <param name="Outcome">Whether it passed.</param>
/// <param name="Cause">Why it failed or was skipped. The first line says where and what.</param>
internal sealed record TestResult(string Name, Outcome Outcome, string Cause = "")
{
    public Location? At { get; init; }

    public GoldenDiff? Diff { get; init; }

    public GuestState? State { get; init; }

    /// <summary>The screens that the script recorded, when the report shows them.</summary>
    public IReadOnlyList<ScreenShot> Screens { get; init; } = [];

    /// <summary>All that a failed run printed, as readable text, hidden stretches included.</summary>
    public string? Output { get; init; }

    /// <summary>The file that holds <see cref="Output"/>, if there is one. A suite then keeps only that.</summary>
    public string? OutputPath { get; init; }

    /// <summary>Lines of the script that do nothing, and a crash that no step noticed, each with its place.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The command that runs this test again.</summary>
    public string? Reproduce { get; init; }

    /// <summary>The commands that run it again under a debugger, which stops where it failed.</summary>
    public IReadOnlyList<string> Debug { get; init; } = [];

    /// <summary>The command that makes this run's transcript the golden.</summary>
    public string? Approve { get; init; }

    /// <summary>How many seeds it passed under.</summary>
    public long Seeds { get; init; }

    /// <summary>On the host's clock, for reports.</summary>
    public TimeSpan Duration { get; init; }

    public string Headline => Escapes.Visible(Cause.Split('\n')[0]);

    /// <summary>The whole explanation, as plain text.</summary>
    public string Message => Painter.Plain(Explanation.Of(this));
}
