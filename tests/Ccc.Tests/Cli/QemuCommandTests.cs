using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Cli.Tests;

public sealed class QemuCommandTests : IDisposable
{
    private const string Bare = "-machine virt -bios none -nographic";
    private const uint Virtio = 0x1000_1000;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_command_line_of_xv6_runs_our_kernel_and_writes_its_disk()
    {
        var (disk, kernel) = (_folder.PathOf("fs.img"), Repository.PathOf("src", "guest", "prebuilt", "kernel.elf"));
        Cli.Run("disk", "create", disk);
        const string Options = $"{Bare} -m 128M -smp 3 -global virtio-mmio.force-legacy=false"
            + " -device virtio-blk-device,drive=x0,bus=virtio-mmio-bus.0";

        var result = Run("echo kept >/a\rexit 4\r", Options, "-kernel", kernel, "-drive", $"file={disk},if=none,id=x0");

        (result.ExitCode, Cli.Run("disk", "get", disk, "/a").Output).Should().Be((4, "kept\n"));
        result.Error.Should().BeEmpty();
    }

    [Theory]
    [InlineData("", "a\r\u0001\u0001\u0001xb", "a\r\u0001", 0)]
    [InlineData("-chardev stdio,id=c,mux=on -serial chardev:c -mon chardev=c,mode=readline", "a\u0001x", "a", 0)]
    [InlineData("-serial stdio", "\u0001x\u001D", "\u0001x\u001D", 124)]
    [InlineData("-serial null", "a", "", 124)]
    [InlineData("-serial null -semihosting", "a", "", 124)]
    public void Keys_pass_as_they_are_but_for_the_escape(string options, string keys, string echo, int code)
    {
        var chunks = keys.Select(key => new[] { (byte)key });

        var result = Run(new Trickle(chunks), $"{Bare} {options}", "-kernel", _folder.Elf(TinyGuest.Echo));

        (result.Output, result.ExitCode).Should().Be((echo, code));
    }

    [Theory]
    [InlineData("", Virtio + 0x4, 1)]
    [InlineData("-global virtio-mmio.force-legacy=false", Virtio + 0x4, 2)]
    [InlineData("-device virtio-rng-device", Virtio + 0x7008, 4)]
    [InlineData("-object rng-builtin,id=r -device virtio-rng-device,rng=r,bus=virtio-mmio-bus.2", Virtio + 0x2008, 4)]
    [InlineData("", 0x10_1018u, 0)]
    [InlineData("-m 1G -device loader,addr=0xBFF00000,data=0x2a,data-len=4", 0xBFF0_0000, 42)]
    [InlineData("-device loader,addr=0x80100000,data=1,data-len=4,data=2", 0x8010_0000, 2)]
    [InlineData("-m 2M -m 1G -device loader,addr=0xBFF00000,data=3,data-len=4", 0xBFF0_0000, 3)]
    public void The_board_has_the_defaults_of_QEMU(string options, uint address, int expected)
    {
        uint[] haltWithWord = [.. Li(T0, address), Lw(T1, T0, 0), Lui(T0, 0x10_0000), Sb(T1, T0, 0)];

        Run("", $"{Bare} {options}", "--kernel", _folder.Elf(haltWithWord)).ExitCode.Should().Be(expected);
    }

    [Theory]
    [InlineData("-semihosting", true)]
    [InlineData("-semihosting-config enable=on", true)]
    [InlineData("-semihosting-config enable=off", false)]
    [InlineData("", false)]
    public void Semihosting_is_served_only_if_asked_for(string options, bool isServed)
    {
        const int WriteCharacter = 3;
        uint[] code = [Addi(A0, Zero, WriteCharacter), Auipc(A1, 0), .. HostCallRig.Sequence, .. TinyGuest.Halt(7)];

        var result = Run("", $"{Bare} {options}", "-kernel", _folder.Elf(code));

        (result.ExitCode == 7).Should().Be(isServed);
    }

    [Fact]
    public void A_loader_can_start_the_hart_and_no_reboot_turns_a_reset_into_an_exit()
    {
        var image = _folder.Write("a,b.bin", Bytes([.. TinyGuest.Print("up"), .. Poke(0x10_0000, 0x7777)]));
        var loader = $"loader,file={image.Replace(",", ",,")},addr=0x80100000,cpu-num=0";

        var result = Run("", $"{Bare} -cpu rv32 -no-reboot", "-device", loader);

        (result.Output, result.ExitCode).Should().Be(("up", 0));
    }

    [Theory]
    [InlineData("rv32", 3)]
    [InlineData("rv32,m=false", 9)]
    [InlineData("max,v=off", 3)]
    [InlineData("rv32,i=true", 3)]
    [InlineData("rv32,m=false,m=true", 3)]
    [InlineData("rv32,m=true,m=false", 9)]
    public void Properties_of_the_cpu_switch_extensions_and_traps_are_logged(string cpu, int code)
    {
        const uint SetMtvecToT0 = 0x30529073;
        const uint Multiply = 0x02000033;
        var log = _folder.PathOf("qemu.log");
        var program = _folder.Elf(
            [Auipc(T0, 0), Addi(T0, T0, 28), SetMtvecToT0, Multiply, .. TinyGuest.Halt(3), .. TinyGuest.Halt(9)]);

        Run("", $"{Bare} -cpu {cpu} -d unimp,int", "-D", log, "-kernel", program).ExitCode.Should().Be(code);

        File.ReadAllText(log).Should().MatchRegex(code == 3 ? "^$" : "^pc 0x8000000C in Machine mode: exception 2 ");
    }

    [Theory]
    [InlineData(32, 0x8020_0000u)]
    [InlineData(64, 0x8020_0000u)]
    public void The_default_firmware_starts_a_kernel_of_either_width_and_serves_it(int xlen, uint address)
    {
        const int A7 = 17;
        const uint Ecall = 0x73;
        byte[] code = Bytes(Addi(A0, Zero, '!'), Addi(A7, Zero, 1), Ecall, Addi(A7, Zero, 8), Ecall);
        var kernel = _folder.Elf(new ElfBuilder(xlen) { Entry = address }.Segment(address, code));

        ToolResult[] results =
            [Run("", "-M virt", "-kernel", kernel), Cli.Run("--board", "virt", "--bios", "default", kernel)];

        results.Should().AllSatisfy(result => (result.Output, result.ExitCode).Should().Be(("!", 0)));
    }

    [Fact]
    public void A_failure_names_the_extension_that_an_instruction_needed() =>
        Cli.Run("--max-instructions", "9", _folder.Elf(0x0D007057)).Error.Should().Contain("vector"); // vsetvli

    [Fact]
    public void A_kernel_whose_firmware_was_forgotten_is_ended_with_the_setting_to_add()
    {
        var kernel = _folder.Elf(new ElfBuilder { Entry = 0x8020_0000 }.Segment(0x8020_0000, Bytes(0x73)));

        var result = Cli.Run("--board", "virt", kernel);

        result.ExitCode.Should().Be(3);
        result.Error.Should().Contain("no handler: environment call from M").And.Contain("bios default");
    }

    [Fact]
    public void The_process_id_is_written_where_a_build_tool_looks_for_it()
    {
        var path = _folder.PathOf("qemu.pid");

        Run("", $"{Bare} -rtc clock=vm", "-pidfile", path, "-kernel", _folder.Elf(TinyGuest.Halt(0)));

        File.ReadAllText(path).Should().Be($"{Environment.ProcessId}\n");
    }

    [Fact]
    public void A_log_does_not_replace_an_input()
    {
        var program = _folder.Elf(TinyGuest.Halt(0));

        Run("", Bare, "-D", program, "-kernel", program).ExitCode.Should().NotBe(0);

        Cli.Run(program).ExitCode.Should().Be(0);
    }

    [Fact]
    public void With_a_port_but_no_S_the_guest_runs_at_once() =>
        Run("", $"{Bare} -gdb tcp::0", "-kernel", _folder.Elf(TinyGuest.Halt(6))).ExitCode.Should().Be(6);

    [Theory]
    [InlineData("--version", "QEMU emulator version 7.2.0*")]
    [InlineData("-help", "*\n-gdb tcp::PORT\n*")]
    public void Makefiles_find_what_they_probe_for(string option, string expected) =>
        Cli.Run("qemu", option).Output.Should().Match(expected);

    [Theory]
    [InlineData("-M spike", "-M spike: type=spike is not supported")]
    [InlineData("-M virt,aia=aplic", "aia=aplic is not supported")]
    [InlineData("-nographic", "-machine virt is missing")]
    [InlineData("-M virt -netdev user,id=n", "-netdev is not supported")]
    [InlineData("-M virt -nic user", "ccc has no network")]
    [InlineData("-M virt -device virtio-net-pci", "ccc has no PCI")]
    [InlineData("-M virt -cpu rv64,v=true", "-cpu rv64,v=true: ")]
    [InlineData("-M virt -cpu rv64,bogus=off", "bogus is unknown")]
    [InlineData("-M virt -cpu rv64,f=off", "needed by another")]
    [InlineData("-M virt -chardev null,id=z", "-chardev z: neither")]
    [InlineData("-M virt -m 3G", "\"3G\" is not")]
    [InlineData("-M virt -drive file=a,id=x", "no device uses this drive")]
    [InlineData("-M virt -drive file=a,if=virtio", "if=virtio is not supported")]
    [InlineData("-M virt -drive file=a,id=x,format=qcow2", "format=qcow2 is not supported")]
    [InlineData("-M virt -drive file=a,id=x,copy-on-read=on", "copy-on-read is not supported")]
    [InlineData("-M virt -device virtio-blk-device,drive=x", "nothing has the id x")]
    [InlineData("-M virt -device virtio-rng-device,bus=pcie.0", "the buses are")]
    [InlineData("-M virt -global a.b=c", "a.b is not supported")]
    [InlineData("-M virt -serial pty", "-serial pty is not supported")]
    [InlineData("-M virt -monitor stdio", "device=stdio is not supported")]
    [InlineData("-M virt -gdb tcp:0.0.0.0:1", "only tcp::PORT")]
    [InlineData("-M virt -S", "-S needs -s or -gdb")]
    [InlineData("-M virt -d in_asm", "in_asm is not supported")]
    [InlineData("-M virt -icount rr=record", "rr is not supported")]
    [InlineData("-M virt -vnc :1", "-vnc is not supported")]
    [InlineData("-M virt -kernel", "-kernel needs a value")]
    public void What_cannot_be_honoured_is_refused_by_name(string options, string message)
    {
        var result = Run("", options);

        result.ExitCode.Should().Be(2);
        result.Error.Should().Contain(message).And.MatchRegex("^ccc: [^\n]*\n$");
    }

    private static ToolResult Run(string keys, string options, params string[] more) =>
        Run(Cli.WithInput(keys).Input, options, more);

    private static ToolResult Run(Stream keys, string options, params string[] more) =>
        new Cli { Input = keys, Clock = new TickingClock() }
            .Invoke(["qemu", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. more]);

    /// <summary>A millisecond passes at each look, so a run goes the same way on any host.</summary>
    private sealed class TickingClock : TimeProvider
    {
        private long _milliseconds;

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => _milliseconds++;
    }
}
