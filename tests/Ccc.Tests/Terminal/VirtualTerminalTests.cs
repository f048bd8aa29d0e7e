using System.Text;
using Ccc.Terminal.State;
using CsCheck;

namespace Ccc.Terminal.Tests;

public class VirtualTerminalTests
{
    [Fact]
    public void Chunking_never_changes_the_screen()
    {
        foreach (var (stream, size) in Gen.Select(Streams.Noise, Gen.Int[1, 9]).Take(300))
        {
            var chunked = Snapshot.After(new VirtualTerminal(DataCase.Columns, DataCase.Rows), stream.Chunk(size));

            chunked.ToString().Should().Be(Snapshot.After(stream).ToString());
        }
    }

    [Fact]
    public void A_clone_carries_on_from_any_byte_and_owes_nothing_to_its_original()
    {
        foreach (var (stream, place) in Gen.Select(Streams.Noise, Gen.Int[0, 999]).Take(300))
        {
            var cut = place % stream.Length;
            var original = new VirtualTerminal(DataCase.Columns, DataCase.Rows);
            original.Write(stream.AsSpan(..cut));
            var clone = original.Clone();

            var expected = Snapshot.After(original, stream[cut..]);

            Snapshot.After(clone, stream[cut..]).ToString().Should().Be(expected.ToString());
        }
    }

    [Fact]
    public void Noise_leaves_the_cursor_on_the_screen_and_wide_characters_whole_at_any_size()
    {
        foreach (var (stream, columns, rows) in Gen.Select(Streams.Noise, Gen.Int[1, 6], Gen.Int[1, 4]).Take(1000))
        {
            var terminal = new VirtualTerminal(columns, rows);

            terminal.Write(stream);

            Assert.InRange(terminal.CursorRow, 0, rows - 1);
            Assert.InRange(terminal.CursorColumn, 0, columns - 1);
            for (var row = 0; row < rows; row++)
            {
                var widths = Enumerable.Range(0, columns).Select(column => terminal.Screen[row, column].Width);
                Assert.Matches("^(1|20)+$", string.Concat(widths));
            }
        }
    }

    [Theory]
    [InlineData("\e]0;", "x", "\a")]
    [InlineData("\eP", "x", "\e\\")]
    [InlineData("\e[", "9;", "y")]
    [InlineData("\e[", "9", "y")]
    [InlineData("\e", " ", "y")]
    public void An_endless_sequence_takes_no_memory(string start, string filler, string end)
    {
        var terminal = Showing(start + filler);
        var body = Encoding.ASCII.GetBytes(string.Concat(Enumerable.Repeat(filler, 200_000)));

        var before = GC.GetAllocatedBytesForCurrentThread();
        terminal.Write(body);
        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        allocated.Should().BeLessThan(body.Length / 10);
        terminal.Write(Encoding.ASCII.GetBytes(end + "ok"));
        terminal.Screen.RowText(0).Should().Be("ok");
    }

    [Fact]
    public void Repeating_a_character_shows_what_printing_it_that_often_shows()
    {
        var characters = Gen.Char["a漢\u0301"];
        var cases = Gen.Select(Streams.Noise, characters, Gen.Int[1, 150], Gen.Int[1, 7], Gen.Int[1, 5]);
        foreach (var (before, character, count, columns, rows) in cases.Take(1000))
        {
            string After(string text) => Snapshot.After(
                new VirtualTerminal(columns, rows), before, Encoding.UTF8.GetBytes($"\x18\e(B\x0f.{text}!")).ToString();

            After($"{character}\e[{count}b").Should().Be(After(new string(character, count + 1)));
        }
    }

    [Fact]
    public void The_longest_repeat_writes_about_one_screen()
    {
        var scrolled = 0;
        var terminal = new VirtualTerminal(80, 24) { ScrolledOff = (_, _) => scrolled++ };

        terminal.Write("\e[24Ha\e[65535b"u8);

        scrolled.Should().BeInRange(24, 27);
        terminal.Screen.RowText(0).Should().HaveLength(80);
        terminal.Screen.RowText(23).Should().HaveLength(65536 % 80);
    }

    [Fact]
    public void A_cell_keeps_a_bounded_number_of_combining_marks() =>
        Showing("e" + new string('\u0301', 1000)).Screen[0, 0].Text.Should().HaveLength(TerminalState.MaxCellLength);

    [Fact]
    public void Translated_newlines_return_to_the_first_column_in_a_clone_too()
    {
        var terminal = new VirtualTerminal(3, 2) { TranslateNewlines = true }.Clone();

        terminal.Write("a\nb"u8);

        terminal.Screen.ToString().Should().Be("a\nb\n");
    }

    [Theory]
    [InlineData("a\nb\nc\nd\ne", "a b")]
    [InlineData("abcdefghij", "abc")]
    [InlineData("a\nb\nc\e[9S", "a b c")]
    [InlineData("a\nb\nc\e[1;2r\e[9S", "a b")]
    [InlineData("a\nb\nc\e[2;3r\e[9S", "")]
    [InlineData("\e[?1049ha\nb\nc\nd", "")]
    [InlineData("\eca\nb\nc\nd", "a")]
    [InlineData("a\nb\nc\nd\e[3J\ne", "a erased b")]
    public void Rows_that_leave_the_top_of_the_main_screen_are_reported(string output, string expected)
    {
        var reports = new List<string>();
        var terminal = new VirtualTerminal(3, 3)
        {
            TranslateNewlines = true,
            ScrolledOff = (screen, row) => reports.Add(screen.RowText(row)),
            ScrollbackErased = () => reports.Add("erased"),
        };

        terminal.Write(Encoding.UTF8.GetBytes(output));
        terminal.Clone().Write("\e[r\e[9S\e[3J"u8);

        string.Join(' ', reports).Should().Be(expected);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("\e[?2004h", true)]
    [InlineData("\e[?2004h\e[?2004l", false)]
    [InlineData("\e[?2004h\ec", false)]
    public void A_guest_can_ask_for_bracketed_paste(string output, bool expected) =>
        Showing(output).BracketedPaste.Should().Be(expected);

    [Fact]
    public void Runs_join_cells_of_one_style_and_keep_coloured_blanks()
    {
        var green = new Style(Color.Default, Color.Indexed(2), Effects.None);

        Showing("a漢\e[42m  \e[m  ").Screen.Runs(0)
            .Should().Equal(new StyledRun(0, 3, "a漢", default), new StyledRun(3, 2, "  ", green));
    }

    [Theory]
    [InlineData(1, "#cd0000")]
    [InlineData(16, "#000000")]
    [InlineData(67, "#5f87af")]
    [InlineData(231, "#ffffff")]
    [InlineData(232, "#080808")]
    [InlineData(255, "#eeeeee")]
    public void The_palette_is_that_of_xterm(int index, string hex) => Color.Indexed(index).ToHex().Should().Be(hex);

    private static VirtualTerminal Showing(string text)
    {
        var terminal = new VirtualTerminal();
        terminal.Write(Encoding.UTF8.GetBytes(text));
        return terminal;
    }
}
