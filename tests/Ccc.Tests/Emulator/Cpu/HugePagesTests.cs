using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Tests.Cpu;

public sealed class HugePagesTests
{
    private const long MiB = 1 << 20;
    private const long PageSize = 4096;

    /// <summary>No 64-bit host maps this address, so the advice itself comes to nothing.</summary>
    private const ulong Nowhere = (1UL << 62) + PageSize;

    [Theory]
    [InlineData(1, 60)]
    [InlineData(4, 60)]
    [InlineData(5, 0)]
    [InlineData(16, 0)]
    public void Huge_pages_go_only_where_a_quarter_of_the_pages_are_touched(int stride, long leastMiB)
    {
        var pages = new HugePages(Nowhere, 64 * MiB);

        for (var offset = 0L; offset < 64 * MiB; offset += stride * PageSize)
        {
            pages.NoteTouch((ulong)offset);
        }

        pages.BytesAskedFor.Should().BeInRange(leastMiB * MiB, leastMiB == 0 ? 0 : 64 * MiB);
    }

    [Fact]
    public void Touches_here_and_there_get_none_though_another_part_is_full()
    {
        var pages = new HugePages(Nowhere, 128 * MiB);

        for (var offset = 0L; offset < 128 * MiB; offset += offset < 8 * MiB ? PageSize : 2 * MiB)
        {
            pages.NoteTouch((ulong)offset);
        }

        pages.BytesAskedFor.Should().BeInRange(6 * MiB, 10 * MiB);
    }
}
