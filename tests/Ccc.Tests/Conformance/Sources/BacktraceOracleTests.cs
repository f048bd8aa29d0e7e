using Ccc.Emulator.Sources.Unwinding;

namespace Ccc.Conformance.Tests.Sources;

/// <summary>GDB steps the program on QEMU, through every prologue and epilogue of its first calls.</summary>
[Trait("Category", "Oracle")]
public class BacktraceOracleTests
{
    private const string Script = """
        import gdb
        gdb.execute("stepi 6", to_string=True)
        for step in range(STEPS):
            frames, frame = [], gdb.newest_frame()
            pc = frame.pc()
            while frame:
                if frame.pc() != pc:
                    frames.append(f"{frame.name()}:{frame.find_sal().line}")
                frame = frame.older() if frame.name() != "main" and len(frames) < 20 else None
            print(f"at {pc:x}", *frames)
            gdb.execute("stepi", to_string=True)
        gdb.execute("kill")
        """;

    [SkippableTheory]
    [MemberData(nameof(LineOracleTests.Builds), MemberType = typeof(LineOracleTests))]
    public void At_each_instruction_the_callers_are_those_that_GDB_shows(string compiler, int xlen, string options)
    {
        var gdb = Tool.Require("gdb-multiarch", "gdb-multiarch");
        var qemu = Tool.Require($"qemu-system-riscv{xlen}", "qemu-system-misc");
        using var folder = new TempFolder();
        var elf = Faults.Build(folder, compiler, xlen, options);
        using var machine = new Machine(Guest.Options(elf));
        var ours = Faults.StepsToPrompt(machine).Select(_ => Describe(Backtrace.Of(machine.Sources, machine.Hart)))
            .ToList();

        var result = gdb.Run(
            "-nx", "-batch", elf, "-ex",
            $"target remote | exec timeout 120 {qemu.Path} -M virt -bios none -display none -monitor none "
            + $"-serial none -nic none -S -gdb stdio -kernel '{elf}'",
            "-x", folder.Write("steps.py", Script.Replace("STEPS", $"{ours.Count}")));

        // Clang does not describe epilogues, so there GDB loses its way or leaves out a caller.
        var theirs = result.Output.Split('\n').Where(line => line.StartsWith("at ", StringComparison.Ordinal)).ToList();
        var code = new FunctionCode(Faults.Read(elf), machine.Hart.Isa);
        var pairs = theirs.Zip(ours).Where(pair =>
            compiler == "gcc" || code.FromEpilogue(Convert.ToUInt64(pair.First.Split(' ')[1], 16)) is null).ToList();
        theirs.Should().HaveCount(ours.Count, "GDB said {0}", result.Error);
        pairs.Should().HaveCountGreaterThan(ours.Count / 2).And.OnlyContain(pair => pair.First == pair.Second);
    }

    private static string Describe(List<Frame> frames) => $"at {frames[0].Pc:x}" + string.Concat(
        frames.Where(frame => frame.Pc != frames[0].Pc && frame.Place?.Function != "_start")
            .Select(frame => $" {frame.Place?.Function}:{frame.Place?.Line}"));
}
