using System.Text;
using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Devices;

/// <summary>System calls through <c>tohost</c>, with the numbers and errors of Linux.</summary>
public sealed class SystemCallTests : IDisposable
{
    private const ulong ToHost = RamBase + 0x1000;
    private const ulong FromHost = ToHost + 64;
    private const ulong Request = RamBase + 0x2000;
    private const long Data = (long)RamBase + 0x3000;
    private const long CurrentFolder = -100;

    private readonly TempFolder _folder = new();
    private readonly MachineRig _rig;

    public SystemCallTests() => _rig = Guest(Request);

    public void Dispose()
    {
        _rig.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void A_write_prints_and_is_answered()
    {
        Call(64, 1, Put("hi\n"), 3).Should().Be(3);

        (_rig.Output, _rig.Machine.Ram.Load(ToHost, 8), _rig.Machine.Ram.Load(FromHost, 8)).Should().Be(("hi\n", 0, 1));
    }

    [Fact]
    public void A_read_of_the_console_is_answered_when_a_key_comes()
    {
        Call(63, 0, Data, 10);
        (_rig.Machine.Ram.Load(FromHost, 8), _rig.Machine.IsWaiting).Should().Be((0, true));

        _rig.Machine.Send("k"u8);
        _rig.RunFor(1);

        (_rig.Machine.Ram.Load(Request, 8), _rig.Machine.Ram.Load((ulong)Data, 1)).Should().Be((1, 'k'));
    }

    [Fact]
    public void Files_are_opened_by_the_flags_of_Linux()
    {
        var file = Call(56, CurrentFolder, Put("a"), 2, 0x42);

        (Call(64, file, Put("hello"), 5), Call(62, file, -4, 2), Call(67, file, Data, 9, 3)).Should().Be((5, 1, 2));
        Call(63, file, Data + 2, 2).Should().Be(2);
        Encoding.ASCII.GetString(_rig.ReadRam((ulong)Data, 4)).Should().Be("loel");
        (Call(56, CurrentFolder, Put("a"), 2, 0xC1), Call(57, file), Call(57, file)).Should().Be((-17, 0, -9));
        (Call(35, CurrentFolder, Put("a"), 2), Call(56, CurrentFolder, Put("a"), 2, 0)).Should().Be((0, -2));
    }

    [Fact]
    public void Wild_calls_get_their_errors_and_exit_halts()
    {
        (Call(64, 1, 0, 3), Call(64, 1, Data, -1), Call(64, 7, Data, 1), Call(999)).Should().Be((-14, -14, -9, -38));

        Call(93, 5);

        (_rig.Machine.ExitCode, _rig.Machine.FailedCase).Should().Be((5, null));
    }

    [Fact]
    public void Half_of_a_printed_character_is_no_request()
    {
        using var rig = Guest('b', high: 0x0101_0000);

        rig.RunFor(100);

        (rig.Output, rig.Machine.IsHalted).Should().Be(("b", false));
    }

    [Fact]
    public void A_request_outside_RAM_ends_the_run_with_the_reason()
    {
        using var rig = Guest(0x1000);

        rig.RunFor(20);

        rig.Machine.IsAborted.Should().BeTrue();
        rig.Machine.Advice(hasFailed: true).Should().Contain("stored 0x1000 to tohost");
    }

    private MachineRig Guest(ulong request, uint high = 0) => new(new Machine(Small with
    {
        Program = new ElfBuilder().Text([.. Poke(ToHost, (uint)request), .. Poke(ToHost + 4, high)])
            .Symbol("tohost", ToHost).Symbol("fromhost", FromHost).Build(),
        HostFiles = new HostFolder(_folder.Root, writesThrough: false),
    }));

    private long Put(string text)
    {
        _rig.Machine.Ram.Write((ulong)Data, Encoding.ASCII.GetBytes(text + '\0'));
        return Data;
    }

    private long Call(params long[] request)
    {
        _rig.Machine.Ram.Write(Request, [.. request.SelectMany(BitConverter.GetBytes)]);
        _rig.Machine.Ram.Clear(FromHost, 8);
        _rig.Machine.Hart.Pc = RamBase;
        _rig.RunFor(100);
        return (long)_rig.Machine.Ram.Load(Request, 8);
    }
}
