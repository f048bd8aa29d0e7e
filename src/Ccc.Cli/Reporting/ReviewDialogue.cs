using Ccc.Testing.Reports;
using Ccc.Testing.Review;

namespace Ccc.Cli.Reporting;

/// <summary>
/// Asks a person about each change, a page and a key at a time. It writes no file, so any answer can be taken back. It
/// only ever prints downwards, which leaves earlier pages in the terminal's own scrollback.
/// </summary>
internal sealed class ReviewDialogue(Host host, ReviewView view)
{
    private const char CtrlC = '\x03';
    private const char CtrlD = '\x04';

    private static readonly string[] Help =
    [
        "a      accept this change. While more of it is to come, show the next page",
        "r      reject it: its goldens stay as they are, and their received files go",
        "s      skip it: its goldens stay pending",
        "b      go back, and take back the last answer",
        "e      show every place where a shared change is made",
        "A, R   accept or reject this change and all the rest",
        "Space  show the next page",
        "q      stop here, and carry out the answers so far",
        "A golden is replaced only when all its changes are accepted.",
    ];

    private readonly Display _display = new(host);
    private readonly Decisions _decisions = new(view.Groups);
    private Queue<Line> _unread = [];
    private int _width;
    private int _height;

    public Decisions Run()
    {
        // Measured first, because the runtime sets the terminal up when it is first asked for its size.
        (_width, _height) = (_display.Width, _display.Height);
        using var raw = host.EnterRawMode(() => { });
        Show(view.Overview(), everywhere: false);
        while (Obey(Ask(Question())) && _decisions.Remaining.Any())
        {
        }

        return _decisions;
    }

    /// <summary>Returns false to stop.</summary>
    private bool Obey(char key)
    {
        switch (key)
        {
            case ' ' or 'a' when _unread.Count > 0:
                NextPage();
                break;
            case 'a' or 'r' or 's':
                _decisions.Decide(key == 'a' ? Verdict.Accept : key == 'r' ? Verdict.Reject : Verdict.Skip);
                Show([], everywhere: false);
                break;
            case 'b':
                _decisions.Undo();
                Show([], everywhere: false);
                break;
            case 'e':
                Show([], everywhere: true);
                break;
            case 'A' when MayAcceptRest():
                _decisions.DecideRest(Verdict.Accept);
                break;
            case 'R':
                _decisions.DecideRest(Verdict.Reject);
                break;
            case '?':
                _display.Write(Help.Select(text => new Line(text)));
                break;
        }

        return key != 'q';
    }

    private (string Text, string Keys) Question() => _unread.Count > 0
        ? ($"-- {_unread.Count} more lines -- [Space] more, [r]eject, [s]kip, [q]uit or [?] help? ", " arsbeARq?")
        : ("[a]ccept, [r]eject, [s]kip, [b]ack, [q]uit or [?] help? ", "arsbeARq?");

    private bool MayAcceptRest()
    {
        var unseen = _decisions.Remaining.Skip(_unread.Count > 0 ? 0 : 1).ToList();
        if (unseen.Count == 0)
        {
            return true;
        }

        _display.Write([new Line("You have not seen all of these:", Tone.Notice), .. view.List(unseen)]);
        return Ask(("Accept them unseen, [y]es or [n]o? ", "ynq")) == 'y';
    }

    private void Show(IEnumerable<Line> preface, bool everywhere)
    {
        if (_decisions.Remaining.Any())
        {
            (_width, _height) = (_display.Width, _display.Height);
            var change = view.Change(_decisions.Remaining.First(), _width, everywhere ? null : "Press e to see them.");
            _unread = new Queue<Line>(preface.Concat(change).SelectMany(line => line.Wrap(_width)));
            NextPage();
        }
    }

    // The last two rows are for an empty line and the question.
    private void NextPage()
    {
        var room = _height - 2;
        do
        {
            room -= _display.RowsOf(_unread.Peek());
            _display.Write(_unread.Dequeue());
        }
        while (_unread.TryPeek(out var next) && _display.RowsOf(next) <= room);
        host.Out.Write(_unread.Count == 0 ? "\n" : "");
    }

    private char Ask((string Text, string Keys) question)
    {
        host.Out.Write(question.Text);
        char key;
        do
        {
            key = ReadKey();
        }
        while (!question.Keys.Contains(key, StringComparison.Ordinal));

        var turnsPage = key is ' ' or 'a' && _unread.Count > 0 && Display.IsCapable(host);
        host.Out.Write(turnsPage ? Display.EraseLine : $"{key}\n\n");
        return key;
    }

    private char ReadKey() => host.Input.ReadByte() switch
    {
        < 0 or CtrlC or CtrlD => 'q',
        '\r' or '\n' => ' ',
        'h' => '?',
        '\e' => ReadEscapedKey(),
        var other => (char)other,
    };

    // The whole sequence is read, or the A that ends the Up key's would accept the rest.
    private char ReadEscapedKey()
    {
        var next = host.Input.ReadByte();
        while (next == '\e')
        {
            next = host.Input.ReadByte();
        }

        if (next is not ('[' or 'O'))
        {
            return next is < 0 or 'q' or CtrlC ? 'q' : '\0';
        }

        var sequence = "";
        do
        {
            next = host.Input.ReadByte();
            sequence += (char)next;
        }
        while (next is (>= ' ' and < '@') or '[');
        return sequence switch
        {
            "B" or "6~" => ' ',
            "D" => 'b',
            _ => '\0',
        };
    }
}
