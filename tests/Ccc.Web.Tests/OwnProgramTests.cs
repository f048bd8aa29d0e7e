using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Web.Tests;

/// <summary>Files that a visitor brings.</summary>
[Collection(nameof(Site))]
public class OwnProgramTests(Site site)
{
    private const uint Ecall = 0x0000_0073;
    private const uint WriteMtvecFromT0 = 0x3052_9073;

    /// <summary>Prints the first virtio slot's version and device ID: 2 is modern and 1 legacy; 2 is a disk.</summary>
    private static uint[] ShowVirtio =>
    [
        Lui(T0, 0x1000_0000), Lui(T2, 0x1000_1000),
        Lw(T1, T2, 4), Addi(T1, T1, '0'), Sb(T1, T0, 0),
        Lw(T1, T2, 8), Addi(T1, T1, '0'), Sb(T1, T0, 0),
        .. TinyGuest.SleepForEver,
    ];

    [SkippableFact]
    public async Task A_dropped_program_runs_and_its_script_names_it()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Run(TinyGuest.Echo);
        await visitor.Enter("ping");

        await visitor.Sees("ping");
        await Expect(visitor.Card).ToHaveTextAsync("Your program");
        (await visitor.SaveKeys()).Should().Be(("mine.keys", "program mine.elf\ntype ping\npress Enter\nscreen\n"));
    }

    [SkippableFact]
    public async Task A_program_that_never_waits_can_be_left()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Run(Spin);

        await visitor.Button("Hello").ClickAsync();

        await visitor.Sees("hello world");
    }

    [SkippableFact]
    public async Task A_trap_with_no_handler_is_shown_with_its_place()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Drop(("bad.elf", TinyGuest.Elf([Addi(A0, Zero, 42), Nop, Illegal])));

        await Expect(visitor.Status).ToContainTextAsync("illegal instruction at 0x80000008");
        await Expect(visitor.Status).ToHaveAttributeAsync("data-state", "trapped");
        await Expect(visitor.Report).ToContainTextAsync("x10/a0  0x0000002A");
    }

    [SkippableFact]
    public async Task Traps_that_are_handled_stop_nothing()
    {
        await using var visitor = await site.VisitShell();

        // The handler, at the fourth instruction, traps again until it has counted down.
        await visitor.Drop(("ok.elf", TinyGuest.Elf(
            [Auipc(T0, 0), Addi(T0, T0, 16), WriteMtvecFromT0, Addi(A0, Zero, 5)],
            [Addi(A0, A0, -1), Beqz(A0, 2), Ecall],
            TinyGuest.Halt(0))));

        await Expect(visitor.Status).ToHaveTextAsync("Halted with exit code 0");
    }

    [SkippableFact]
    public async Task A_file_that_is_no_program_is_named_as_text_with_advice_for_the_page()
    {
        await using var visitor = await site.VisitShell();
        var file = new FilePayload { Name = "<b>notes.txt", MimeType = "text/plain", Buffer = "hello"u8.ToArray() };

        var open = visitor.Button("Open an ELF…");
        var chooser = await visitor.Page.RunAndWaitForFileChooserAsync(() => open.ClickAsync());
        await chooser.SetFilesAsync(file);

        await Expect(visitor.Notice).ToContainTextAsync("<b>notes.txt: not an ELF file. Choose the file that your");
        await Expect(visitor.Notice).Not.ToContainTextAsync("--");
    }

    [SkippableFact]
    public async Task No_file_of_several_is_ignored()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Drop(("a.elf", TinyGuest.Elf([Spin])), ("b.elf", TinyGuest.Elf([Spin])));

        await Expect(visitor.Notice).ToContainTextAsync("a.elf, b.elf: choose one ELF file");
    }

    [SkippableFact]
    public async Task A_kernel_dropped_with_its_disk_boots_on_virt()
    {
        await using var visitor = await site.VisitShell();

        await visitor.Drop(
            ("fs.img", ProgramTests.Gzip(BundledSystem.Disk.ToArray())),
            ("kernel", File.ReadAllBytes(Path.Combine(Site.Built, "guest", "kernel.elf"))));
        await Expect(visitor.Status).ToHaveTextAsync("Running kernel");
        await visitor.Sees("$");
        await visitor.Enter("cat /etc/motd");

        await visitor.Sees("$ cat /etc/motd", "hello from phase 3", "$");
        (await visitor.SaveKeys()).Text
            .Should().Be("board virt\nenter cr\nprogram kernel\ndisk fs.img\n$ cat /etc/motd\n");
    }

    [SkippableFact]
    public async Task A_disk_can_follow_its_kernel_and_the_board_can_be_changed()
    {
        await using var visitor = await site.VisitShell();
        await visitor.Run(ShowVirtio);

        await visitor.Drop(("blank.img", new byte[1024]));
        await visitor.Sees("22");
        await visitor.Page.GetByLabel("Board", new() { Exact = true }).SelectOptionAsync("virt-legacy");

        await visitor.Sees("12");
        (await visitor.SaveKeys()).Text.Should().StartWith("board virt\nenter cr\nvirtio legacy\n");
    }
}
