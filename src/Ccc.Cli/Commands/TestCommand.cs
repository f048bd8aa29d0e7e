using System.CommandLine;
using System.Globalization;
using System.IO.Enumeration;
using Ccc.Cli.Reporting;
using Ccc.Cli.Running;
using Ccc.Emulator;
using Ccc.Emulator.Debugging;
using Ccc.Emulator.Scheduling;
using Ccc.Emulator.Sources;
using Ccc.Testing.Reports;
using Ccc.Testing.Scripts;
using Ccc.Testing.Suites;
using static Ccc.Cli.Running.MachineFlags;

namespace Ccc.Cli.Commands;

/// <summary><c>ccc test</c>: runs scripts against their goldens, and ELF files as ISA tests.</summary>
internal sealed class TestCommand(Host host)
{
    private readonly Argument<string[]> _paths = new("path")
    {
        Description = "Scripts, ELF files, and folders to search for them [default: the current folder]",
    };

    private readonly Option<string> _engine = Text("--engine", "auto|interpreter|jit", "How guest code is run");
    private readonly Option<string> _filter = Text("--filter", "TEXT", "Only paths that hold TEXT; * and ? are wild");
    private readonly Option<string> _repeat = Text("--repeat", "N", "Run each test N times; every run must agree");
    private readonly Option<string> _explore = Text("--explore", "N", "Also run each script under the seeds 1 to N");
    private readonly Option<string> _seed = Text("--seed", "N", "Run each script under this seed");
    private readonly Option<string> _shard = Text("--shard", "I/N", "Run only the I-th of N equal parts of the suite");
    private readonly Option<string> _junit = Text("--junit", "FILE", "Write the results as JUnit XML");
    private readonly Option<string> _html = Text("--html", "FILE", "Write the results, diffs and screens as one page");
    private readonly Option<string> _coverage =
        Text("--coverage", "FILE", "Write which of the guest's lines ran: Cobertura for .xml, else lcov");

    private readonly Option<string[]> _symbols =
        new("--symbols") { HelpName = "FILE", Description = "A further ELF file for every test; repeatable" };

    private readonly StrictFlag _strict = new();
    private readonly DebugFlag _gdb = new();

    public static Command Create(Host host)
    {
        var test = new TestCommand(host);
        var command = new Command("test", "Run scripts against their goldens, and ELF files as ISA tests")
        {
            test._paths, test._engine, test._filter, test._repeat, test._shard, test._junit, test._html,
            test._coverage, test._symbols, test._explore, test._seed, test._strict.Option, test._gdb.Option,
        };
        command.SetAction(test.Run);
        return command;
    }

    private int Run(ParseResult parsed)
    {
        using var snapshots = new SnapshotCache();
        var (coveragePath, symbols) = (parsed.GetValue(_coverage), parsed.GetValue(_symbols) ?? []);
        var coverage = coveragePath is null ? null : new CoverageFile(coveragePath);
        var options = new TestOptions
        {
            Run = new RunOptions
            {
                Engine = (EngineKind)Choice(parsed, _engine),
                Strict = _strict.Read(parsed),
                Symbols = Array.ConvertAll(symbols, path => new SymbolFile(path)),
                Coverage = coverage?.Map,
                GetVariable = host.GetVariable,
                Snapshots = snapshots,
                Seed = Number(parsed, _seed, 1, Seed.Highest) is { } seed ? new Seed(seed) : null,
            },
            Repeat = (int)(Number(parsed, _repeat, 1, Limits.TestRepeats) ?? 1),
            Seeds = Number(parsed, _explore, 1, Limits.Seeds) ?? 0,
            KeepScreens = parsed.GetValue(_html) is not null,
            Command = Display.CommandName(host),
        };
        if (options.Seeds > 0 && (options.Run.Seed is not null || parsed.GetValue(_gdb.Option) is not null))
        {
            throw CommandException.Usage("--explore looks for a seed. Give that one to --seed, with --gdb if you like");
        }

        var (number, count) = ParseShard(parsed.GetValue(_shard));
        var found = Find(parsed);
        var tests = SuiteRunner.Shard(found, number, count);
        if (parsed.GetValue(_gdb.Option) is not null && tests.Count != 1)
        {
            throw CommandException.Usage($"--gdb debugs one test, but {tests.Count} were found");
        }

        using var debugger = _gdb.Listen(parsed, host);
        if (debugger is not null)
        {
            options = options with { Run = Under(debugger, options.Run) };
        }

        // Claimed first, so that a wrong path is known before a long run and not after it.
        var (junit, html) = (parsed.GetValue(_junit), parsed.GetValue(_html));
        var inputs = Discovery.Inputs(found, host.GetVariable).Concat(symbols);
        var junitFile = Claim(junit, "a JUnit report", JUnitReport.CouldBegin, inputs);
        var htmlInputs = junit is null ? inputs : inputs.Append(junit);
        var htmlFile = Claim(html, "an HTML report of ccc's", HtmlReport.CouldBegin, htmlInputs);
        var coverageInputs = html is null ? htmlInputs : htmlInputs.Append(html);
        var coverageFile =
            coverage is null ? null : Claim(coveragePath, coverage.Kind, coverage.CouldBegin, coverageInputs);
        var results = new TestLog(host).Follow(tests, options);
        junitFile?.Write(JUnitReport.Write(results));
        htmlFile?.Write(HtmlReport.Write(results));
        coverage?.Write(coverageFile!, host);
        var failure = debugger?.HasKilled == true ? GdbServer.KilledExitCode : ExitCode.Failure;
        return Tally.Of(results).Failed > 0 ? failure : ExitCode.Success;
    }

    // Without snapshots one machine runs all the scripts of a chain, so its history covers them all.
    private static RunOptions Under(GdbServer debugger, RunOptions options) => options with
    {
        Snapshots = null,
        ShowFailure = debugger.ShowFailure,

        // A kill must not pass for the guest's own halt, and leave a transcript to approve.
        Drive = (machine, time) => debugger.Run(machine, time) is var reason && debugger.HasKilled
            ? throw new Testing.SessionException("the debugger killed the guest.")
            : reason,
    };

    private List<TestCase> Find(ParseResult parsed)
    {
        var given = parsed.GetValue(_paths) is [_, ..] paths ? paths : ["."];
        var tests = Discovery.Tests(given, host.GetVariable);
        var pattern = parsed.GetValue(_filter);
        tests.RemoveAll(test => !FileSystemName.MatchesSimpleExpression($"*{pattern}*", test.Path));
        if (tests.Count == 0)
        {
            host.Out.WriteLine(default(Tally));
            var wanted = pattern is null ? "no .keys script or RISC-V ELF file" : $"no test that matches \"{pattern}\"";
            throw new CommandException($"found {wanted} in {string.Join(", ", given)}");
        }

        return tests;
    }

    private static OutputFile? Claim(string? path, string kind, Func<string, bool> isOfKind, IEnumerable<string> inputs)
    {
        if (path is null)
        {
            return null;
        }

        if (GoldenFileOrScript(path))
        {
            throw CommandException.Usage($"{path}: a report would overwrite this test. Name another file.");
        }

        CommandException.Guard(
            path, file => Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file)) ?? file));
        return OutputFile.Claim(path, kind, isOfKind, inputs);
    }

    // As in `ccc test --html a.keys b.keys`, where the report's name was forgotten.
    private static bool GoldenFileOrScript(string path) => Testing.Goldens.GoldenFile.TryBeside(path) is not null;

    private static (int Number, int Count) ParseShard(string? text) =>
        (text ?? "1/1").Split('/') is [var left, var right]
        && Positive(left) is { } number && Positive(right) is { } count && number <= count
            ? (number, count)
            : throw CommandException.Usage($"--shard: \"{text}\" is not a shard such as 2/4, counted from 1");

    private static int? Positive(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var value) && value > 0 ? value : null;
}
