using System.Text;
using Ccc.Terminal;

namespace Ccc.Testing.Tests;

public class KeyboardTests
{
    [Fact]
    public void The_terminals_answer_reaches_the_guest_in_turn_but_is_no_key()
    {
        var program = new GuestImage("echo.elf", TinyGuest.Elf(TinyGuest.Echo));
        using var machine = new Machine(new MachineOptions { Program = program });
        var terminal = new VirtualTerminal(80, 24);
        var (keys, echo) = (new StringBuilder(), new StringBuilder());
        var keyboard = new Keyboard(machine, terminal) { KeyRead = key => keys.Append((char)key) };
        machine.Output = value => echo.Append((char)value);

        keyboard.Type("a"u8, "a"u8);
        terminal.Write("\e[6n"u8);
        keyboard.Type("b"u8, "b"u8);
        machine.Run(100_000);

        (echo.ToString(), keys.ToString()).Should().Be(("a\e[1;1Rb", "ab"));
    }
}
