using Ccc.Emulator;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Tests.Scripts;

public sealed class SettingsTests : IDisposable
{
    private readonly ScriptFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_option_of_the_board_can_be_set()
    {
        _folder.Files.Write("fw/sbi.bin", "firmware");
        _folder.Files.Write("root fs.cpio", "initrd");
        _folder.Variables["FW"] = "fw";

        var machine = MachineOf("""
            board virt
            bios ${FW}/sbi.bin
            initrd root fs.cpio
            append "console=${CONSOLE:-ttyS0} quiet"
            virtio legacy
            memory 64
            isa rv64imac
            raw 0x8020_0000
            disk-latency 500
            max-instructions 9
            halt-on-trap
            """);

        machine.Bios!.Bytes.ToArray().Should().Equal("firmware"u8.ToArray());
        machine.Initrd!.Bytes.ToArray().Should().Equal("initrd"u8.ToArray());
        (machine with { Bios = null, Initrd = null }).Should().Be(new MachineOptions
        {
            Board = BoardKind.Virt,
            Append = "console=ttyS0 quiet",
            Virtio = VirtioMode.Legacy,
            MemoryMiB = 64,
            Isa = "rv64imac",
            RawAddress = 0x8020_0000,
            DiskLatency = 500,
            InstructionLimit = 9,
            HaltOnTrap = true,
        });
    }

    [Fact]
    public void Disks_and_devices_repeat_and_memory_takes_a_unit()
    {
        _folder.Files.Write("a.img", new byte[512]);

        using var machine = MachineOf(
            "board virt\nbios none\ndevice rng\ndisk os\ndisk a.img\ndevice rtc\nmemory 1G\nsemihosting\nhost-files .");

        machine.AllVirtioDevices.Select(device => device.Disk?.Length).Should().Equal(16 << 20, 512, null);
        machine.Should().BeEquivalentTo(new { HasClock = true, MemoryMiB = 1024, Semihosting = true });
        (machine.Bios, machine.HostFiles is null).Should().Be((null, false));
    }

    [Fact]
    public void A_semihosting_call_that_nobody_answers_fails_the_script_and_names_the_setting() =>
        FluentActions.Invoking(() => ScriptFolder.Play("", [0x01F01013, 0x00100073, 0x40705013]))
            .Should().Throw<SessionException>().WithMessage("*semihosting call at 0x80000004*setting semihosting*");

    [Theory]
    [InlineData("", true)]
    [InlineData("program hello", false)]
    [InlineData("program hello\ndisk os", true)]
    [InlineData("program hello\n-- /a --", true)]
    public void The_bundled_disk_is_there_when_it_is_of_use(string script, bool hasDisk) =>
        (MachineOf(script).Disk?.Length == BundledSystem.Disk.Length).Should().Be(hasDisk);

    [Theory]
    [InlineData("\nprogram gone.elf", "*x.keys:2: *gone.elf: no such file")]
    [InlineData("\nprogram x.keys", "*x.keys:2: *x.keys: *ELF*")]
    [InlineData("\ndisk gone.img", "*x.keys:2: *gone.img: no such file")]
    [InlineData("\nappend quiet", "*x.keys:2: append needs board virt.")]
    [InlineData("board virt\nbios gone.bin", "*x.keys:2: *gone.bin: no such file")]
    [InlineData("\nput gone /bin/a", "*x.keys:2: *gone: no such file*")]
    [InlineData("put . /a", "*x.keys:1: *is a folder*")]
    [InlineData("put x.keys", "*x.keys:1: put takes a host file and an absolute path*")]
    [InlineData("put x.keys /a\nput x.keys /a", "*x.keys:2: /a is put on the disk twice.")]
    [InlineData("-- /a --\n-- /a --", "*x.keys:2: /a is put on the disk twice.")]
    [InlineData("\n-- /etc/motd/a --", "*x.keys:2: /etc/motd/a: not a directory")]
    [InlineData("disk x.keys\n-- /a --", "*x.keys:1: *x.keys: *")]
    [InlineData("program ${KERNEL}", "*x.keys:1: the variable KERNEL is not set. Set it, or skip with: require*")]
    [InlineData("program", "*x.keys:1: \"program\" needs a value.")]
    [InlineData("program \"a\\x00\"", "*x.keys:1: a path cannot hold a NUL byte.")]
    [InlineData("memory lots", "*x.keys:1: memory: \"lots\" is not a whole number from 1 to 2048.")]
    [InlineData("board pi", "*x.keys:1: board: \"pi\" is not one of ccc, virt.")]
    [InlineData("raw here", "*x.keys:1: raw: \"here\" is not an address in hex*")]
    [InlineData("trace on", "*x.keys:1: trace: takes no value.")]
    [InlineData("size 0x24", "*x.keys:1: size: \"0x24\" is not a size such as 80x24, with sides from 1 to 1000.")]
    [InlineData("disk os\ndisk os", "*x.keys:1: disk needs board virt.")]
    [InlineData("\nhost-files gone", "*x.keys:2: *gone: no such folder")]
    [InlineData("size 80", "*x.keys:1: size: \"80\" is not a size*")]
    [InlineData("enter crlf", "*x.keys:1: enter: \"crlf\" is not one of lf, cr.")]
    [InlineData("key-wait 0s", "*x.keys:1: key-wait: \"0s\" is not at least 1us.")]
    [InlineData("key-wait 5", "*x.keys:1: key-wait: \"5\" is not a duration*")]
    [InlineData("require", "*x.keys:1: something is missing.*")]
    [InlineData("program hello\nisa z80", "*x.keys:2: *z80*")]
    public void A_setting_that_cannot_be_used_is_named_with_its_line(string script, string message) =>
        _folder.Invoking(folder => folder.Golden(script)).Should().Throw<InputException>().WithMessage(message);

    [Theory]
    [InlineData("require fw.bin apt-get install fw", "*x.keys:1: needs *fw.bin: apt-get install fw")]
    [InlineData("require ${XV6}/kernel \"build it\"", "*x.keys:1: needs the variable XV6: build it")]
    [InlineData("require ${FW:-gone}", "*x.keys:1: needs *gone.")]
    public void A_missing_requirement_skips_before_anything_is_loaded(string line, string message) =>
        _folder.Invoking(folder => folder.Golden($"{line}\nprogram gone.elf"))
            .Should().Throw<SkippedException>().WithMessage(message);

    [Fact]
    public void Requirements_that_are_met_change_nothing()
    {
        _folder.Variables["MODE"] = "not a path";

        _folder.Golden("require x.keys\nrequire ${MODE}\nprogram hello").Should().StartWith("hello world\n");
    }

    private MachineOptions MachineOf(string text)
    {
        var script = Script.Load(_folder.Files.Write("x.keys", text));
        return new Settings(script, _folder.Options.GetVariable).ToSetup().Load();
    }
}
