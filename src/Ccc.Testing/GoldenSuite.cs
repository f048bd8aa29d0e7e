using System.Runtime.CompilerServices;
using Ccc.Testing.Exploring;
using Ccc.Testing.Goldens;
using Ccc.Testing.Scripts;
using Ccc.Testing.Suites;

namespace Ccc.Testing;

/// <summary>
/// The scripts under a folder, as cases for any test framework. Each gets the verdict, and leaves the files, that
/// <c>ccc test</c> would. Cases may be checked in parallel.
/// </summary>
/// <param name="folder">Looked for beside the caller's source file, and then in each folder above it.</param>
/// <param name="sourceFile">Filled in by the compiler.</param>
public sealed class GoldenSuite(string folder, [CallerFilePath] string sourceFile = "")
{
    private static readonly SnapshotCache Snapshots = new();

    /// <summary>How a failure tells its reader to start ccc. The default is <c>ccc</c>.</summary>
    public string Command { get; init; } = "ccc";

    /// <summary>Also runs each script under the seeds from 1 to this, as <c>ccc test --explore</c> does.</summary>
    public int Explore { get; init; }

    /// <summary>
    /// Each script's path, such as <c>golden/boot.keys</c>, in one order on every host. A golden that has lost its
    /// script is listed too, and fails.
    /// </summary>
    /// <exception cref="DirectoryNotFoundException">The folder is not there.</exception>
    /// <exception cref="SessionException">It cannot be searched, or holds no script.</exception>
    public IReadOnlyList<string> Scripts => Find() is [_, ..] scripts
        ? scripts
        : throw new SessionException($"found no .keys script in {Path.GetFullPath(folder, Root)}");

    /// <summary>The folder that the names of cases start from.</summary>
    /// <remarks>A build may map source paths to ones that do not exist, but its output is in the checkout.</remarks>
    internal string Root => FindAbove(Path.GetDirectoryName(sourceFile))
        ?? FindAbove(AppContext.BaseDirectory)
        ?? throw new DirectoryNotFoundException($"There is no folder \"{folder}\" beside or above {sourceFile}.");

    /// <summary>
    /// Replays a script, and throws unless the transcript matches <c>NAME.verified.txt</c>. A mismatch leaves
    /// <c>NAME.received.txt</c> for <c>ccc review</c>.
    /// </summary>
    /// <param name="script">One of <see cref="Scripts"/>.</param>
    /// <param name="skip">
    /// The framework's way to skip a test, which is given the reason when a <c>require</c> line is not met. Without
    /// it, such a script fails.
    /// </param>
    /// <exception cref="SessionException">The test failed. The message is that of <c>ccc test</c>.</exception>
    public void Check(string script, Action<string>? skip = null)
    {
        var result = Run(Path.GetFullPath(script, Root), Command, Explore, out _);
        if (result.Outcome == Outcome.Skipped && skip is not null)
        {
            skip(result.Cause);
        }
        else if (result.Outcome != Outcome.Passed)
        {
            throw new SessionException(result.Message);
        }
    }

    /// <param name="path">A script, or a golden without one.</param>
    /// <param name="command">How the reader of a failure starts ccc.</param>
    /// <param name="seeds">How many to explore.</param>
    /// <param name="transcript">The text that the golden should hold, if the run got that far.</param>
    internal static TestResult Run(string path, string command, int seeds, out string? transcript)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(seeds, nameof(Explore));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(seeds, Limits.Seeds, nameof(Explore));
        var run = new RunOptions { Snapshots = Snapshots };
        var options = new TestOptions { Command = command, Seeds = seeds, Run = run };
        transcript = null;
        return path == GoldenFile.Beside(path).VerifiedPath
            ? ScriptTest.Orphan(path)
            : Exploration.Run(path, ScriptTest.Run(path, options, out transcript), options);
    }

    internal List<string> Find()
    {
        var root = Root;
        try
        {
            return
            [
                .. Discovery.Tests([Path.GetFullPath(folder, root)], Environment.GetEnvironmentVariable)
                    .Where(test => test.Kind != TestKind.Elf)
                    .Select(test => Path.GetRelativePath(root, test.Path).Replace(Path.DirectorySeparatorChar, '/')),
            ];
        }
        catch (InputException error)
        {
            throw new SessionException(error.Message);
        }
    }

    private string? FindAbove(string? start)
    {
        var root = Directory.Exists(start) ? Path.GetFullPath(start) : null;
        while (root is not null && !Directory.Exists(Path.Combine(root, folder)))
        {
            root = Path.GetDirectoryName(root);
        }

        return root;
    }
}
