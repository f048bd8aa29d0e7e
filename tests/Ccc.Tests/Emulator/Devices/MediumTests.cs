using Ccc.Emulator.Tests.Rigs;
using static Ccc.Emulator.Tests.Rigs.MachineRig;

namespace Ccc.Emulator.Tests.Devices;

public sealed class MediumTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("slice")]
    [InlineData("file")]
    [InlineData("copy of memory")]
    [InlineData("copy of file")]
    public void A_medium_and_its_clones_behave_as_separate_arrays(string kind)
    {
        var image = Pattern(10_000);
        var path = _folder.Write("disk.img", image);
        using var first = kind switch
        {
            "slice" => new MemoryMedium(image.ToArray()),
            "file" => FileMedium.Open(path),
            "copy of memory" => MemoryMedium.CopyOnWrite(image),
            _ => FileMedium.CopyOnWrite(path),
        };
        List<(Medium Medium, byte[] Model)> pairs = [(first, image.ToArray())];
        var random = new Random(1);

        for (var step = 0; step < 100; step++)
        {
            var (medium, model) = pairs[random.Next(pairs.Count)];
            var offset = random.Next(model.Length);
            var bytes = Pattern(random.Next(model.Length - offset + 1), seed: step);
            medium.Write(offset, bytes);
            bytes.CopyTo(model, offset);
            if (step % 25 == 0)
            {
                pairs.Add((medium.Clone(), model.ToArray()));
            }

            pairs.Should().OnlyContain(pair => pair.Medium.ToArray().SequenceEqual(pair.Model));
        }

        first.Invoking(medium => medium.Write(9_999, new byte[2])).Should().Throw<ArgumentOutOfRangeException>();
        first.Dispose();
        image.Should().Equal(Pattern(10_000));
        File.ReadAllBytes(path).Should().Equal(kind == "file" ? pairs[0].Model : image);
    }

    [Fact]
    public void An_image_in_use_cannot_be_opened_again()
    {
        var path = _folder.Write("disk.img", Pattern(4096));
        using var first = FileMedium.Open(path);

        FluentActions.Invoking(() => FileMedium.Open(path)).Should().Throw<LoadException>().WithMessage($"{path}: *");
    }

    [Theory]
    [InlineData("missing.img", "no such file")]
    [InlineData("missing/disk.img", "no such file")]
    [InlineData("", "is a folder, not a file")]
    public void A_file_that_cannot_be_opened_is_named_with_the_cause(string name, string cause)
    {
        var path = _folder.PathOf(name);

        FluentActions.Invoking(() => FileMedium.Open(path)).Should().Throw<LoadException>()
            .WithMessage($"{path}: {cause}");
        FluentActions.Invoking(() => GuestImage.FromFile(path)).Should().Throw<LoadException>()
            .WithMessage($"{path}: {cause}");
    }

    [SkippableFact]
    public void An_image_past_the_size_limit_is_refused_unread()
    {
        Skip.If(OperatingSystem.IsWindows(), "Needs sparse files.");
        var path = _folder.PathOf("huge.elf");
        using (var file = File.Create(path))
        {
            file.SetLength((1L << 30) + 1);
        }

        FluentActions.Invoking(() => GuestImage.FromFile(path)).Should().Throw<LoadException>()
            .WithMessage("*huge.elf: larger than the limit of 1024 MiB");
    }

    [Fact]
    public void A_failing_host_file_is_a_disk_error_for_the_guest()
    {
        using var rig = new MachineRig(Small with { Disk = new BrokenMedium() });

        rig.Write(DiskBase + 4, RamBase + 0x1000);
        rig.Write(DiskBase + 8, 2);
        rig.RunFor(1);

        rig.Read(DiskBase + 12).Should().Be(2);
    }

    [Fact]
    public void A_virtio_flush_reaches_the_medium_and_fails_with_it()
    {
        using var file = FileMedium.Open(_folder.Write("disk.img", Pattern(4096)));
        using var sound = new VirtioRig(disk: file);
        using var broken = new VirtioRig(disk: new BrokenMedium());

        sound.Request(type: 4, sector: 0, length: 0);
        broken.Request(type: 4, sector: 0, length: 0);

        (sound.Result, broken.Result).Should().Be((0, 1));
    }

    [Theory]
    [InlineData(0u, 1)]
    [InlineData(1u << 9, 0)]
    public void Each_write_is_flushed_for_a_driver_that_declines_to_flush(uint accepted, int flushes)
    {
        var disk = new CountingMedium();
        using var rig = new VirtioRig(disk: disk);
        rig[0x020] = accepted;

        rig.Request(type: 1, sector: 0, length: 512);

        (rig.Result, disk.Flushes).Should().Be((0, flushes));
    }

    public void Dispose() => _folder.Dispose();

    private sealed class CountingMedium : Medium
    {
        public int Flushes { get; private set; }

        public override long Length => 4096;

        public override void Read(long offset, Span<byte> destination) => destination.Clear();

        public override void Write(long offset, ReadOnlySpan<byte> source)
        {
        }

        public override void Flush() => Flushes++;
    }

    private sealed class BrokenMedium : Medium
    {
        public override long Length => 4096;

        public override void Read(long offset, Span<byte> destination) => throw new IOException("I/O error");

        public override void Write(long offset, ReadOnlySpan<byte> source) => throw new IOException("No space left");

        public override void Flush() => throw new IOException("I/O error");
    }
}
