using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;
using Xunit.Abstractions;

namespace Ccc.E2E.Tests;

/// <summary>
/// Replays the goldens that do not depend on timing on real QEMU, with the same kernel binary on a virtio disk. If the
/// kernel and our emulator shared a mistake, the bytes would differ there.
/// </summary>
[Trait("Category", "Oracle")]
public sealed class QemuReplayTests(ITestOutputHelper log)
{
    [SkippableFact]
    public void Qemu_prints_the_same_bytes_for_every_golden_that_does_not_depend_on_timing()
    {
        var qemu = RequireQemu();
        var scripts = Directory.GetFiles(Repository.PathOf("golden"), "*.keys", SearchOption.AllDirectories);
        var failures = new ConcurrentBag<string>();
        var (boots, replayed) = (0, 0);

        Parallel.ForEach(scripts, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, script =>
        {
            var name = Path.GetRelativePath(Repository.Root, script);
            foreach (var boot in Conversation.Record(script))
            {
                Interlocked.Increment(ref boots);
                if (boot.DependsOnTiming())
                {
                    log.WriteLine($"{name}: depends on timing");
                    continue;
                }

                Interlocked.Increment(ref replayed);
                if (FindDifference(qemu, boot) is { } difference)
                {
                    failures.Add($"{name}: {difference}");
                }
            }
        });

        log.WriteLine($"Replayed {replayed} of {boots} boots.");
        Assert.True(failures.IsEmpty, string.Join("\n\n", failures.Order(StringComparer.Ordinal)));
        replayed.Should().BeGreaterThan(boots / 2, "the test means little if most goldens are left out");
    }

    [SkippableFact]
    public void One_wrong_byte_is_noticed_and_so_is_a_dependence_on_timing()
    {
        var qemu = RequireQemu();
        using var folder = new TempFolder();
        var steady = Conversation.Record(folder.Write("steady.keys", "$ echo $((6 * 7))\n$ exit 3\n")).Single();
        var unsteady = Conversation.Record(folder.Write("unsteady.keys", "$ date +%s; ls -R / | wc; date +%s\n"));

        (steady.DependsOnTiming(), unsteady.Single().DependsOnTiming()).Should().Be((false, true));
        FindDifference(qemu, steady).Should().BeNull();
        steady.Output[steady.Output.IndexOf((byte)'4')]++;
        FindDifference(qemu, steady).Should().Contain("expected \"52");
    }

    private static Tool RequireQemu() => Tool.Require("qemu-system-riscv32", "qemu-system-misc");

    private static string? FindDifference(Tool qemu, Conversation boot)
    {
        using var folder = new TempFolder();
        var disk = folder.Write("disk.img", boot.Disk.ToArray());

        // With -icount the guest's clock follows its instructions, so a busy host does not change who is preempted.
        using var process = qemu.Start(
            "-M", "virt", "-bios", "none", "-display", "none", "-monitor", "none", "-serial", "stdio", "-nic", "none",
            "-icount", "shift=3", "-kernel", Repository.PathOf("src", "guest", "prebuilt", "kernel.elf"),
            "-drive", $"file={disk.Replace(",", ",,")},if=none,format=raw,cache=unsafe,id=disk",
            "-device", "virtio-blk-device,drive=disk,bus=virtio-mmio-bus.0",
            "-global", "virtio-mmio.force-legacy=false");
        using var watchdog = new Timer(_ => process.Kill(), null, qemu.Timeout, Timeout.InfiniteTimeSpan);
        try
        {
            return Converse(process, boot);
        }
        finally
        {
            process.Kill();
            process.WaitForExit();
        }
    }

    private static string? Converse(Process process, Conversation boot)
    {
        var keys = new Queue<(int After, byte Key)>(boot.Keys);
        var output = new BufferedStream(process.StandardOutput.BaseStream);
        for (var index = 0; index < boot.Output.Count || boot.ExitCode is not null; index++)
        {
            while (keys.TryPeek(out var next) && next.After <= index)
            {
                process.StandardInput.BaseStream.Write([keys.Dequeue().Key]);
                process.StandardInput.BaseStream.Flush();
            }

            var printed = output.ReadByte();
            if (printed < 0 && index == boot.Output.Count)
            {
                process.WaitForExit();
                return process.ExitCode == boot.ExitCode ? null : $"exit code {process.ExitCode}, not {boot.ExitCode}";
            }

            if (index == boot.Output.Count || printed != boot.Output[index])
            {
                var found = printed < 0 ? $"nothing more. {process.StandardError.ReadToEnd()}" : $"0x{printed:X2}";
                return $"after \"{Text(boot.Output[..index].TakeLast(200))}\" we expected " +
                    $"\"{Text(boot.Output[index..].Take(40))}\", but QEMU printed {found}";
            }
        }

        return null;
    }

    private static string Text(IEnumerable<byte> bytes) => Encoding.UTF8.GetString([.. bytes]).Replace("\e", "\\e");
}
