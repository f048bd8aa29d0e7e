using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Emulator.Tests.Cpu;

/// <summary>The timeline and the page tracker serve any number of harts. Here two share them.</summary>
public sealed class SharedMemoryTests : IDisposable
{
    private const ulong Page = Ram.Base + 0x1000;

    private readonly Timeline _timeline = new();
    private readonly Ram _ram = new(1 << 20);
    private readonly Hart _runner;
    private readonly Hart _writer;

    public SharedMemoryTests()
    {
        (_runner, _writer) = (NewHart(), NewHart());
        _ram.Write(Ram.Base, Bytes(Sw(T1, S0, 0), Spin));
        _ram.Write(Page, Bytes(Nop, Spin));
    }

    [Fact]
    public void A_store_that_one_hart_has_in_its_tlb_reaches_code_that_another_then_runs()
    {
        Write(Addi(A0, Zero, 1));
        RunPage(_runner);

        Write(Addi(A0, Zero, 2));

        RunPage(_runner).Should().Be(2);
    }

    [Fact]
    public void A_page_stays_guarded_while_any_hart_holds_its_code()
    {
        RunPage(_runner);
        using (var other = NewHart())
        {
            RunPage(other);
        }

        Write(Addi(A0, Zero, 2));

        RunPage(_runner).Should().Be(2);
    }

    [Fact]
    public void The_turns_of_harts_add_up()
    {
        _runner.Pc = _writer.Pc = Page;

        _runner.Run(30);
        _writer.Run(12);

        (_timeline.Now, _runner.Mtime).Should().Be((42, 4));
    }

    public void Dispose()
    {
        _runner.Dispose();
        _writer.Dispose();
        _ram.Dispose();
    }

    private static ulong RunPage(Hart hart)
    {
        hart.Pc = Page;
        hart.Run(2);
        return hart.GetRegister(A0);
    }

    private Hart NewHart() =>
        new(0, IsaProfile.Full(32), _timeline, _ram, new Bus(), new Observers(), EngineKind.Interpreter);

    private void Write(uint instruction)
    {
        _writer.Pc = Ram.Base;
        _writer.SetRegister(S0, Page);
        _writer.SetRegister(T1, instruction);
        _writer.Run(2);
    }
}
