using System.Text;
using Ccc.Testing.Suites;

namespace Ccc.Conformance.Tests;

/// <summary>How a bare program ended, and what it printed.</summary>
internal sealed record Ending(StopReason Reason, int ExitCode, byte[] Bytes)
{
    public string Output => Encoding.UTF8.GetString(Bytes);

    public void ShouldPass() =>
        Assert.True(Reason == StopReason.Halted && ExitCode == 0, $"{Reason} with exit code {ExitCode}.\n{Output}");
}

/// <summary>Runs bare programs on our machine.</summary>
internal static class Guest
{
    /// <summary>Several times what the longest suite needs.</summary>
    public const long TimeLimit = 100_000_000;

    /// <summary>Auto with its compiler in the foreground, so that a test is sure to run its larger regions.</summary>
    public const string Profiled = nameof(Profiled);

    /// <summary>The engines that behave the same on every run. Auto is one or the other, moment by moment.</summary>
    public static readonly string[] Engines = [nameof(EngineKind.Interpreter), nameof(EngineKind.Jit)];

    /// <summary>The path of a program from Programs/.</summary>
    public static string Program(string name, int xlen) =>
        Repository.PathOf("tests", "Ccc.Tests", "Conformance", "Programs", "prebuilt", $"rv{xlen}-{name}.elf");

    public static MachineOptions Options(string path) => new() { Program = GuestImage.FromFile(path) };

    public static Machine Boot(MachineOptions options, string engine)
    {
        var kind = engine == Profiled ? EngineKind.Auto : Enum.Parse<EngineKind>(engine);
        var machine = new Machine(options with { Engine = kind });
        if (engine == Profiled)
        {
            machine.Hart.CompileInForeground();
        }

        return machine;
    }

    public static Ending Run(MachineOptions options, string engine = nameof(EngineKind.Interpreter))
    {
        using var machine = Boot(options, engine);
        return Run(machine);
    }

    public static Ending Run(Machine machine, long timeLimit = TimeLimit)
    {
        var output = new List<byte>();
        machine.Output = output.Add;
        var reason = StopReason.Waiting;
        while (reason == StopReason.Waiting)
        {
            reason = machine.Run(timeLimit - machine.Time);
        }

        return new Ending(reason, machine.ExitCode, [.. output]);
    }

    /// <summary>Judges an ELF just as <c>ccc test</c> does.</summary>
    public static TestResult Test(string path, string engine) => IsaTest.Run(path, Enum.Parse<EngineKind>(engine));

    public static void ShouldPass(this TestResult result)
    {
        if (result.Outcome != Outcome.Passed)
        {
            Assert.Fail(result.Message);
        }
    }

    /// <summary>A number that a long run sets in the environment.</summary>
    public static int Setting(string variable, int usual) =>
        Environment.GetEnvironmentVariable(variable) is { Length: > 0 } text ? int.Parse(text, provider: null) : usual;
}
