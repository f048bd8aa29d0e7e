using System.Text;

namespace Ccc.Terminal.Tests;

/// <summary>
/// Each function that shifts rows or cells, from every place, in every scroll region, by counts up to one too many.
/// What is expected is worked out on a string, with a letter for each row or cell. The oracle checks the same streams.
/// </summary>
public class MarginTests
{
    private const string Rows = "abcd";
    private const string Cells = "0123456789";

    public static TheoryData<string> Functions => [.. Cases.Select(each => each.Function).Distinct()];

    // When SU empties the scroll region, xterm clears the rows outside it too, which the VT510 manual does not.
    public static IEnumerable<byte[]> Streams =>
        from each in Cases
        where each is not { Function: "SU", EmptiesRegion: true }
        select Encoding.UTF8.GetBytes(each.Output);

    private static IEnumerable<Case> Cases => RowCases.Concat(CellCases);

    private static IEnumerable<Case> RowCases =>
        from top in Enumerable.Range(0, Rows.Length)
        from end in Enumerable.Range(top + 2, Math.Max(0, Rows.Length - top - 1))
        from row in Enumerable.Range(0, Rows.Length)
        from count in (int[])[1, 2, Rows.Length + 1]
        let inside = row >= top && row < end
        from each in ((string Name, string Sequence, string Rows)[])
        [
            ("IL", $"\e[{count}L", inside ? Insert(Rows, row, end, count) : Rows),
            ("DL", $"\e[{count}M", inside ? Delete(Rows, row, end, count) : Rows),
            ("SD", $"\e[{count}T", Insert(Rows, top, end, count)),
            ("SU", $"\e[{count}S", Delete(Rows, top, end, count)),
            ("RI", "\eM", row == top ? Insert(Rows, top, end, 1) : Rows),
            ("IND", "\eD", row == end - 1 ? Delete(Rows, top, end, 1) : Rows),
            ("NEL", "\eE", row == end - 1 ? Delete(Rows, top, end, 1) : Rows),
            ("LF", "\n", row == end - 1 ? Delete(Rows, top, end, 1) : Rows),
        ]
        let setUp = $"{string.Join("\r\n", Rows.ToCharArray())}\e[{top + 1};{end}r\e[{row + 1}H"
        select new Case(each.Name, setUp + each.Sequence, [.. each.Rows.Select(letter => $"{letter}")])
        {
            EmptiesRegion = count >= end - top,
        };

    private static IEnumerable<Case> CellCases =>
        from column in Enumerable.Range(0, Cells.Length)
        from count in (int[])[1, 2, Cells.Length + 1]
        let erased = Math.Min(column + count, Cells.Length)
        from each in ((string Name, string Final, string Cells)[])
        [
            ("ICH", "@", Insert(Cells, column, Cells.Length, count)),
            ("DCH", "P", Delete(Cells, column, Cells.Length, count)),
            ("ECH", "X", Delete(Cells, column, erased, count)),
            ("DECIC", "'}", Insert(Cells, column, Cells.Length, count)),
            ("DECDC", "'~", Delete(Cells, column, Cells.Length, count)),
            ("SR", " A", Insert(Cells, 0, Cells.Length, count)),
            ("SL", " @", Delete(Cells, 0, Cells.Length, count)),
        ]
        from row in (int[])[0, Rows.Length - 1]
        let output = $"\e[{row + 1}H{Cells}\e[{column + 1}G\e[{count}{each.Final}"
        select new Case(each.Name, output, [.. Rows.Select((_, index) => index == row ? each.Cells : "")]);

    [Theory]
    [MemberData(nameof(Functions))]
    public void It_shifts_what_is_between_the_margins_and_nothing_else(string function)
    {
        foreach (var (_, output, rows) in Cases.Where(each => each.Function == function))
        {
            string.Join('|', Snapshot.After(Encoding.UTF8.GetBytes(output)).Rows).Should().Be(
                string.Join('|', rows.Select(row => row.TrimEnd())), "of {0}", output.Replace("\e", @"\e"));
        }
    }

    private static string Insert(string line, int start, int end, int count) =>
        line[..start] + (new string(' ', count) + line[start..end])[..(end - start)] + line[end..];

    private static string Delete(string line, int start, int end, int count) =>
        line[..start] + (line[start..end] + new string(' ', count))[count..] + line[end..];

    private sealed record Case(string Function, string Output, string[] Rows)
    {
        public bool EmptiesRegion { get; init; }
    }
}
