using Ccc.Emulator.Cpu;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Cpu;

public sealed class ObserverTests
{
    [Theory]
    [InlineData("Interpreter")]
    [InlineData("Jit")]
    public void Each_observer_hears_of_an_exception_once_it_is_taken_without_single_steps(string engine)
    {
        using var rig = new MachineRig(Small with { Engine = Enum.Parse<EngineKind>(engine) }, Nop, Lw(T0, Zero, 4));
        Log[] logs = [new(steps: false), new(steps: false)];
        Array.ForEach(logs, rig.Machine.Observe);

        rig.Machine.Run(2);

        logs.Should().AllSatisfy(log => log.Lines.Should().Equal("LoadAccessFault, now at 0"));
    }

    [Fact]
    public void An_instruction_comes_before_its_exception_and_a_removed_observer_hears_no_more()
    {
        using var rig = new MachineRig(Nop, Lw(T0, Zero, 4));
        var log = new Log(steps: true);
        rig.Machine.Observe(log);

        rig.Machine.Run(2);
        rig.Machine.StopObserving(log);
        rig.Machine.Run(2);

        log.Lines.Should().Equal("80000000 addi", "80000004 lw", "LoadAccessFault, now at 0");
    }

    private sealed class Log(bool steps) : Observer
    {
        public List<string> Lines { get; } = [];

        public override bool WatchesInstructions => steps;

        public override void Executed(Hart hart, in Execution step) => Lines.Add($"{step.Pc:x} {step.Opcode?.Name}");

        public override void ExceptionTaken(Hart hart, Trap trap, Privilege from) =>
            Lines.Add($"{trap.Cause}, now at {hart.Pc:x}");
    }
}
