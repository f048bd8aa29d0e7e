using System.Reflection;
using System.Runtime.CompilerServices;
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

    /// <summary>Lets Verify open its diff tool on a golden that differs, as it does for other snapshots.</summary>
    public bool DiffTool { get; set; }

    /// <inheritdoc cref="GoldenSuite.Explore"/>
    public int Explore { get; set; }

    /// <inheritdoc/>
    public override IEnumerable<object[]> GetData(MethodInfo testMethod)
    {
        var suite = new GoldenSuite(folder, sourceFile);
        var root = suite.Root;
        return suite.Find().Select(name => new object[] { new Golden(root, name, Command, DiffTool, Explore) });
    }
}
