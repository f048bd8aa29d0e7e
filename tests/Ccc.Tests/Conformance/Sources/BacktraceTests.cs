using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Sources.Unwinding;

namespace Ccc.Conformance.Tests.Sources;

public class BacktraceTests
{
    [Theory]
    [InlineData(32, true)]
    [InlineData(64, true)]
    [InlineData(32, false)]
    [InlineData(64, false)]
    public void At_each_instruction_the_callers_are_the_calls_that_have_not_returned(int xlen, bool hasDwarf)
    {
        var bytes = File.ReadAllBytes(Faults.Elf(xlen));
        while (!hasDwarf && bytes.AsSpan().IndexOf(".debug_"u8) is >= 0 and var at)
        {
            bytes[at + 1] = (byte)'x';
        }

        ShouldFollowCalls(new GuestImage("a.elf", bytes));
    }

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [MemberData(nameof(LineOracleTests.Builds), MemberType = typeof(LineOracleTests))]
    [InlineData("gcc", 64, "-O0")]
    [InlineData("gcc", 32, "-O2 -fasynchronous-unwind-tables")]
    [InlineData("clang", 64, "-O2 -fasynchronous-unwind-tables")]
    [InlineData("clang", 32, "-O0")]
    [InlineData("clang", 64, "-O2")]
    public void So_they_are_in_other_builds(string compiler, int xlen, string options)
    {
        using var folder = new TempFolder();

        ShouldFollowCalls(GuestImage.FromFile(Faults.Build(folder, compiler, xlen, options)));
    }

    [Fact]
    public void A_corrupt_stack_ends_the_backtrace()
    {
        using var machine = new Machine(Guest.Options(Faults.Elf()));
        machine.Send("l\n"u8);
        Guest.Run(machine, timeLimit: 10_000);
        var (whole, stack) = (Backtrace.Of(machine.Sources, machine.Hart), machine.Hart.GetRegister(FrameRule.Sp));
        var random = new Random(1);

        for (var round = 0; round < 100; round++)
        {
            // The last leads from each frame to itself.
            ulong[] junk = [(ulong)random.NextInt64(), Ram.Base + (ulong)random.Next(1024), stack, whole[1].Pc];
            for (var offset = 0UL; offset < 4096; offset += sizeof(ulong))
            {
                machine.Ram.Store(stack + offset, sizeof(ulong), junk[random.Next(junk.Length)]);
            }

            var frames = Backtrace.Of(machine.Sources, machine.Hart);
            Assert.Equal(whole[..2], frames[..2]);
            Assert.InRange(frames.Count, 2, 5);
        }
    }

    [Fact]
    public void Damaged_call_frames_end_the_backtrace()
    {
        var original = File.ReadAllBytes(Faults.Elf());
        var section = Faults.Read(Faults.Elf()).Elf.AllSections().Single(each => each.Name == ".debug_frame").Bytes;
        var (start, random) = (original.AsSpan().IndexOf(section.Span), new Random(1));
        for (var round = 0; round < 100; round++)
        {
            var bytes = original.ToArray();
            random.NextBytes(bytes.AsSpan(start + random.Next(section.Length - 3), 3));
            using var machine = new Machine(new MachineOptions { Program = new("a.elf", bytes), MemoryMiB = 1 });
            machine.Send("l\n"u8);
            Guest.Run(machine, timeLimit: 2000);

            Assert.Equal("leaf", Backtrace.Of(machine.Sources, machine.Hart)[0].Place?.Function);
        }
    }

    private static void ShouldFollowCalls(GuestImage program)
    {
        using var machine = new Machine(new MachineOptions { Program = program });
        var calls = new Calls();
        machine.Observe(calls);
        var deepest = 0;

        foreach (var pc in Faults.StepsToPrompt(machine))
        {
            var frames = Backtrace.Of(machine.Sources, machine.Hart).Where(frame => frame.Place?.IsInlined != true);
            Assert.Equal(
                string.Join(' ', calls.Returns.Prepend(pc).Select(address => $"{address:x}")),
                string.Join(' ', frames.Select(frame => $"{frame.Pc:x}")));
            deepest = Math.Max(deepest, calls.Returns.Count);
        }

        deepest.Should().BeGreaterThanOrEqualTo(6);
    }

    private sealed class Calls : Observer
    {
        public Stack<ulong> Returns { get; } = [];

        public override bool WatchesInstructions => true;

        public override void Executed(Hart hart, in Execution step)
        {
            if (step.Instruction is { Kind: Kind.Jump, Rd: FrameRule.Ra })
            {
                Returns.Push(hart.GetRegister(FrameRule.Ra));
            }
            else if (step.Instruction is { Op: Op.Jalr, Rs1: FrameRule.Ra })
            {
                Returns.Pop();
            }
        }
    }
}
