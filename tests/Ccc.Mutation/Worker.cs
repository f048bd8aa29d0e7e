using System.Diagnostics;
using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using System.Text.Json;
using System.Text.RegularExpressions;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace Ccc.Mutation;

/// <summary>A test case, and how it went.</summary>
/// <param name="Key">xUnit's own text for the case, by which it is run with no search for it.</param>
/// <param name="Seconds">Of processor time, which other work on the host does not stretch.</param>
/// <param name="Reached">The mutants whose flags it set.</param>
internal sealed record Test(string Name, string Class, string Key, double Seconds, int[] Reached, string? Error);

/// <summary>The process in which tests run, one at a time and in a given order, until one fails.</summary>
internal static class Worker
{
    /// <summary>Starts each line of the report, which shares standard output with the tests.</summary>
    public const string Mark = "\u0001";

    /// <param name="keys">The tests to run, or none for all that need only the SDK and match by name.</param>
    public static void Run(string[] keys, Regex names)
    {
        var folder = Path.GetFullPath(Workspace.TestFolder) + "/";
        AppContext.SetData("APP_CONTEXT_BASE_DIRECTORY", folder);
        Directory.SetCurrentDirectory(folder);
        AssemblyLoadContext.Default.Resolving += (context, name) =>
            File.Exists($"{folder}{name.Name}.dll") ? context.LoadFromAssemblyPath($"{folder}{name.Name}.dll") : null;
        var assembly = Assembly.Load("Ccc.Tests");
        using var framework = new XunitTestFramework(new NullMessageSink());
        var finder = framework.GetDiscoverer(Reflector.Wrap(assembly));
        var executor = framework.GetExecutor(assembly.GetName());
        var flags = keys.Length > 0 ? [] : Flags(folder);
        var cases = keys.Length > 0 ? keys.Select(executor.Deserialize)
            : Discover(finder).Where(each => names.IsMatch(each.DisplayName));
        foreach (var test in cases)
        {
            var (before, started) = (Environment.CpuUsage.TotalTime, Stopwatch.GetTimestamp());
            using var sink = new Sink();
            executor.RunTests([test], sink, sink);
            var error = sink.Messages().OfType<IFailureInformation>().FirstOrDefault()?.Messages[0];

            // A test that waits for another process is slow too.
            var time = Math.Max(
                (Environment.CpuUsage.TotalTime - before).TotalSeconds,
                Stopwatch.GetElapsedTime(started).TotalSeconds / 4);
            var set = flags.FindAll(flag => (bool)flag.GetValue(null)!);
            set.ForEach(flag => flag.SetValue(null, false));
            Console.WriteLine(Mark + JsonSerializer.Serialize(new Test(
                test.DisplayName, test.TestMethod.TestClass.Class.Name, finder.Serialize(test), time,
                [.. set.Select(flag => int.Parse(flag.Name, CultureInfo.InvariantCulture))], error)));
            if (error is not null)
            {
                return;
            }
        }
    }

    private static IEnumerable<ITestCase> Discover(ITestFrameworkDiscoverer finder)
    {
        using var sink = new Sink();
        finder.Find(includeSourceInformation: false, sink, sink);
        return sink.Messages().OfType<ITestCaseDiscoveryMessage>().Select(message => message.TestCase)
            .Where(test => test.Traits.GetValueOrDefault("Category")?.Contains("Oracle") != true);
    }

    private static List<FieldInfo> Flags(string folder) =>
    [
        .. Directory.GetFiles(folder, "ccc*.dll", new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive })
            .Select(path => Assembly.Load(Path.GetFileNameWithoutExtension(path)).GetType(Probes.ClassName))
            .SelectMany(type => type?.GetFields() ?? []),
    ];

    /// <summary>Collects what xUnit says, and leaves each of its options at the default.</summary>
    private sealed class Sink : Xunit.LongLivedMarshalByRefObject,
        IMessageSink, ITestFrameworkDiscoveryOptions, ITestFrameworkExecutionOptions, IDisposable
    {
        private readonly List<IMessageSinkMessage> _messages = [];
        private readonly ManualResetEventSlim _finished = new();

        public List<IMessageSinkMessage> Messages()
        {
            _finished.Wait();
            return _messages;
        }

        public bool OnMessage(IMessageSinkMessage message)
        {
            _messages.Add(message);
            if (message is IDiscoveryCompleteMessage or ITestAssemblyFinished)
            {
                _finished.Set();
            }

            return true;
        }

        public TValue GetValue<TValue>(string name) => default!;

        public void SetValue<TValue>(string name, TValue value) => throw new NotSupportedException();

        public void Dispose() => _finished.Dispose();
    }
}
