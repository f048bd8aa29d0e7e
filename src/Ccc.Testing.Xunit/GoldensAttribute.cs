using System.Reflection;
using System.Runtime.CompilerServices;
using Ccc.Testing.Suites;
using Xunit.Sdk;

namespace Ccc.Testing.Xunit;

/// <summary>
/// Gives a theory one <see cref="Golden"/> for each script under a folder, so that adding a test takes no C#.
/// Use it with <c>[SkippableTheory]</c> if a script has a <c>require</c> line.
/// </summary>
/// <param name="folder">Looked for beside the test's source file, and then in each folder above it.</param>
/// <param name="sourceFile">Filled in by the compiler.</param>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
public sealed class GoldensAttribute(string folder, [CallerFilePath] string sourceFile = "") : DataAttribute
{
    /// <summary>How a failure tells its reader to start ccc. The default is <c>ccc</c>.</summary>
    public string Command { get; set; } = "ccc";

    /// <inheritdoc/>
    public override IEnumerable<object[]> GetData(MethodInfo testMethod)
    {
        // A build may map source paths to ones that do not exist, but its output is still inside the checkout.
        var root = FindAbove(Path.GetDirectoryName(sourceFile))
            ?? FindAbove(AppContext.BaseDirectory)
            ?? throw new DirectoryNotFoundException($"There is no folder \"{folder}\" beside or above {sourceFile}.");
        return Discovery.Tests([Path.GetFullPath(folder, root)], Environment.GetEnvironmentVariable)
            .Where(test => test.Kind != TestKind.Elf)
            .Select(test => new object[] { new Golden(root, Path.GetRelativePath(root, test.Path), Command) });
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
