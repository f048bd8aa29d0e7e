using Ccc.Testing;

namespace Ccc.E2E.Tests.Shell;

/// <summary>Whatever keys are pressed, the screen shows the line that they make, and the cursor in it.</summary>
public sealed class LineEditorTests
{
    private const string Wide = "語";
    private static readonly string[] Characters = ["a", "b", "c", "d", " ", "é", Wide, "e\u0301"];

    // Pasting makes a line taller than the screen with few keys.
    [Theory]
    [InlineData(1, 0)]
    [InlineData(3, 25)]
    public void Random_keys_leave_the_screen_showing_the_line(int seed, int pastes)
    {
        var random = new Random(seed);
        using var guest = Session.Boot();
        guest.WaitForPrompt();
        var line = new Line(guest);
        line.Type([.. Enumerable.Range(0, 75).Select(_ => Characters[random.Next(Characters.Length)])]);
        line.Cut("Ctrl+U", 0, line.Point);
        for (var paste = 0; paste <= pastes; paste++)
        {
            line.Paste();
        }

        for (var step = 0; step < (pastes > 0 ? 40 : 150); step++)
        {
            PressSomething(line, random);
            line.CheckScreen($"of seed {seed}, step {step}");
        }
    }

    private static void PressSomething(Line line, Random random)
    {
        var count = random.Next(1, 6);
        Action[] choices =
        [
            () => line.Type([.. Enumerable.Range(0, count).Select(_ => Characters[random.Next(Characters.Length)])]),
            () => line.Move($"Left*{count}", line.Point - count),
            () => line.Move($"Right*{count}", line.Point + count),
            () => line.Move("Home", 0),
            () => line.Move("End", line.Length),
            () => line.Remove($"Backspace*{count}", line.Point - count, line.Point),
            () => line.Remove($"Delete*{count}", line.Point, line.Point + count),
            () => line.Move("Ctrl+L", line.Point),
            () =>
            {
                line.Move("Left", line.Point - 1);
                line.Cut("Ctrl+K", line.Point, line.Length);
                line.CheckScreen("of Ctrl+K");
                line.Paste();
            },
        ];
        choices[random.Next(choices.Length)]();
    }

    /// <summary>Sends keys to the guest, and keeps the line that they should make.</summary>
    private sealed class Line(Session guest)
    {
        private const int Columns = 80;
        private const int Rows = 24;
        private readonly List<string> _characters = [];
        private List<string> _cut = [];

        public int Point { get; private set; }

        public int Length => _characters.Count;

        public void Type(List<string> characters)
        {
            guest.Type(string.Concat(characters));
            Insert(characters);
        }

        public void Paste()
        {
            guest.Press("Ctrl+Y");
            Insert(_cut);
        }

        public void Move(string keys, int to)
        {
            guest.Press(keys);
            Point = Math.Clamp(to, 0, Length);
        }

        public void Remove(string keys, int from, int to)
        {
            Move(keys, from);
            _characters.RemoveRange(Point, Math.Min(to, Length) - Point);
        }

        public void Cut(string keys, int from, int to)
        {
            _cut = _characters[from..to];
            Remove(keys, from, to);
        }

        public void CheckScreen(string because)
        {
            guest.Settle();
            var (rows, row, column) = LayOut();
            var terminal = guest.Rig.Terminal;
            terminal.CursorColumn.Should().Be(column, because);
            var top = row - terminal.CursorRow;
            top.Should().BeGreaterThanOrEqualTo(0, because);
            var window = rows.Skip(top).Concat(Enumerable.Repeat("", Rows)).Take(Rows);
            guest.Screen.Should().Be(string.Concat(window.Select(text => text.TrimEnd(' ') + "\n")), because);
        }

        private void Insert(List<string> characters)
        {
            _characters.InsertRange(Point, characters);
            Point += characters.Count;
        }

        private (List<string> Rows, int CursorRow, int CursorColumn) LayOut()
        {
            List<string> rows = ["$ "];
            var used = rows[0].Length;
            var cursor = (Row: 0, Column: 0);
            foreach (var (index, character) in _characters.Index())
            {
                var width = character == Wide ? 2 : 1;
                if (used + width > Columns)
                {
                    rows.Add("");
                    used = 0;
                }

                cursor = index == Point ? (rows.Count - 1, used) : cursor;
                rows[^1] += character;
                used += width;
            }

            // After a full last row, the cursor may wait in its last column or stand on the next row.
            var waits = used == Columns && guest.Rig.Terminal.CursorColumn != 0;
            var end = waits ? (rows.Count - 1, Columns - 1) : (rows.Count - 1 + (used / Columns), used % Columns);
            cursor = Point == Length ? end : cursor;
            return (rows, cursor.Row, cursor.Column);
        }
    }
}
