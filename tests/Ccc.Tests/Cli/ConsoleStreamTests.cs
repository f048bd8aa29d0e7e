using System.Text;
using Ccc.Cli.Platform;

namespace Ccc.Cli.Tests;

/// <summary>The Windows console's UTF-16, as UTF-8. scripts/test-hosts.sh tries the real calls.</summary>
public class ConsoleStreamTests
{
    [Fact]
    public void In_raw_mode_Ctrl_Z_is_a_key() =>
        ReadAll(new FakeConsole("\x1A", "fg\r")).Should().Be("\x1A" + "fg\r");

    [Fact]
    public void A_line_that_begins_with_Ctrl_Z_ends_the_input() =>
        ReadAll(new FakeConsole("a\x1A\r\n", "\x1A\r\n", "b\r\n") { EditsLines = true }).Should().Be("a\x1A\r\n");

    [Fact]
    public void A_character_whose_halves_are_read_apart_arrives_whole() =>
        ReadAll(new FakeConsole("é€", "\uD83D", "\uDE00")).Should().Be("é€😀");

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(100_000)]
    public void Output_shows_the_same_however_its_bytes_are_split(int size)
    {
        var text = string.Concat(Enumerable.Repeat("aé€😀", 3000));
        var console = new FakeConsole();
        using var stream = new ConsoleStream(Standard.Output, console);

        foreach (var part in Encoding.UTF8.GetBytes(text).Chunk(size))
        {
            stream.Write(part);
        }

        console.Shown.ToString().Should().Be(text);
    }

    [Fact]
    public void A_byte_that_is_not_UTF8_shows_as_a_replacement_character()
    {
        var console = new FakeConsole();
        using var stream = new ConsoleStream(Standard.Output, console);

        stream.Write([(byte)'a', 0xFF, (byte)'b']);

        console.Shown.ToString().Should().Be("a\uFFFDb");
    }

    private static string ReadAll(FakeConsole console)
    {
        using var stream = new ConsoleStream(Standard.Input, console);
        var bytes = new List<byte>();
        while (stream.ReadByte() is >= 0 and var value)
        {
            bytes.Add((byte)value);
        }

        return Encoding.UTF8.GetString([.. bytes]);
    }

    private sealed class FakeConsole(params string[] reads) : IWideConsole
    {
        private readonly Queue<string> _reads = new(reads);

        public bool EditsLines { get; init; }

        public StringBuilder Shown { get; } = new();

        public int Read(Span<char> buffer)
        {
            var text = _reads.TryDequeue(out var next) ? next : "";
            text.CopyTo(buffer);
            return text.Length;
        }

        public void Write(ReadOnlySpan<char> text) => Shown.Append(text);
    }
}
