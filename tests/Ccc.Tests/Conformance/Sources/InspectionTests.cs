using Ccc.Testing;

namespace Ccc.Conformance.Tests.Sources;

public sealed class InspectionTests : IDisposable
{
    private readonly Session _session = Session.Boot(new SessionOptions { Program = Faults.Elf(32) });

    public void Dispose() => _session.Dispose();

    [Fact]
    public void Memory_is_read_by_symbol_or_by_address()
    {
        var greeting = Faults.Read(Faults.Elf(32)).Elf.Locate("greeting"u8)!.Value;
        _session.WaitForPrompt();

        BitConverter.ToInt32(_session.ReadMemory("answer")).Should().Be(42);
        _session.ReadMemory("greeting").Should().Equal("hello\0"u8.ToArray());
        _session.ReadMemory("greeting", 2).Should().Equal("he"u8.ToArray());
        _session.ReadMemory(greeting + 1, 2).Should().Equal("el"u8.ToArray());
        _session.ReadMemory(greeting + 1, 2, hart: 0).Should().Equal("el"u8.ToArray());
    }

    [Fact]
    public void A_virtual_address_goes_through_the_harts_page_table()
    {
        using var session = Session.Boot();
        session.Enter("while :; do :; done");
        while (session.Machine.Hart.Privilege != Emulator.Cpu.Privilege.User)
        {
            session.Sleep(TimeSpan.FromMilliseconds(1));
        }

        var pc = session.ReadRegister("pc");

        session.ReadMemory(pc, 4, hart: 0)
            .Should().Equal(BitConverter.GetBytes(session.Machine.Hart.Mmu.Peek(pc)!.Value));
        session.Invoking(guest => guest.ReadMemory(pc, 4)).Should().Throw<ArgumentException>();
    }

    [Fact]
    public void Registers_are_read_by_any_of_their_names()
    {
        _session.ReadRegister("pc").Should().Be(0x8000_0000);
        _session.Enter("n");
        _session.WaitFor("panic");

        (_session.ReadRegister("mcause"), _session.ReadRegister("mtval")).Should().Be((5UL, 8UL));
        _session.ReadRegister("sp").Should().BeInRange(0x8000_0000, 0x8000_2000).And.Be(_session.ReadRegister("x2"));
        _session.ReadRegister("fa0").Should().Be(_session.ReadRegister("f10"));
    }

    [Fact]
    public void What_cannot_be_read_is_refused_with_the_reason()
    {
        (Action Read, string Message)[] mistakes =
        [
            (() => _session.ReadMemory("anser"), "no symbol \"anser\"*"),
            (() => _session.ReadMemory("_start"), "*has no size*"),
            (() => _session.ReadMemory(0x1000_0000, 1), "the 1 bytes at 0x10000000 are not all in RAM."),
            (() => _session.ReadMemory(0, int.MaxValue, hart: 0), "*not all mapped to RAM on hart 0."),
            (() => _session.ReadMemory(0x8000_0000, -1), "*length*"),
            (() => _session.ReadRegister("x32"), "there is no register \"x32\"*"),
            (() => _session.ReadRegister("pc", hart: 1), "there is no hart 1*"),
        ];

        Array.ForEach(mistakes, each => each.Read.Should().Throw<ArgumentException>().WithMessage(each.Message));
        _session.Dispose();
        _session.Invoking(guest => guest.ReadMemory("answer")).Should().Throw<ObjectDisposedException>();
    }
}
