using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Conformance.Tests.Suites;

/// <summary>Every row of the opcode table and every trap cause needs a suite, and the docs show which.</summary>
public class CoverageTests
{
    private static readonly Lazy<Coverage[]> Runs = new(() => [.. Suite.Short.Select(suite => new Coverage(suite))]);

    private static readonly Enum[] Causes =
        [.. Enum.GetValues<TrapCause>().Cast<Enum>(), .. Enum.GetValues<Interrupt>().Cast<Enum>()];

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void Every_row_of_the_opcode_table_is_executed(int xlen)
    {
        var executed = Runs.Value.Where(run => run.Suite.Xlen == xlen).SelectMany(run => run.Rows);

        RowsOf(xlen).Except(executed).Select(row => row.Name).Should().BeEmpty("each instruction needs a case");
    }

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void Every_trap_cause_is_provoked(int xlen) =>
        Causes.Where(cause => !SourcesOf(cause, xlen).Any()).Should().BeEmpty("each cause needs a case");

    [Fact]
    public void The_manual_page_shows_the_matrix()
    {
        var page = File.ReadAllLines(Repository.PathOf("docs", "conformance.md"));

        var missing = InstructionLines().Concat(CauseLines()).Except(page).ToList();

        Assert.True(missing.Count == 0, $"docs/conformance.md needs these lines:\n{string.Join('\n', missing)}");
    }

    private static IEnumerable<Opcode> RowsOf(int xlen) =>
        OpcodeTable.Rows.Where(row => row.IsIn(IsaProfile.Full(xlen)));

    private static IEnumerable<string> SourcesOf(Enum cause, int xlen) =>
        Runs.Value.Where(run => run.Suite.Xlen == xlen && !run.Suite.IsPaged && run.Causes.Contains(cause))
            .Select(run => run.Suite.Source);

    private static IEnumerable<string> InstructionLines() =>
        from row in OpcodeTable.Rows
        group row by row.Extension into rows
        let names = string.Join(' ', rows.Select(row => row.Name).Distinct())
        select $"| {rows.Key} | {Cells(rows, 32)} | {Cells(rows, 64)} | {names} |";

    private static string Cells(IEnumerable<Opcode> rows, int xlen) =>
        $"{Count(rows, xlen, onlyPaged: false)} | {Count(rows, xlen, onlyPaged: true)}";

    private static string Count(IEnumerable<Opcode> rows, int xlen, bool onlyPaged)
    {
        var wanted = rows.Intersect(RowsOf(xlen)).ToList();
        var runs = Runs.Value.Where(run => run.Suite.Xlen == xlen && (run.Suite.IsPaged || !onlyPaged));
        return $"{wanted.Count(row => runs.Any(run => run.Rows.Contains(row)))}/{wanted.Count}";
    }

    private static IEnumerable<string> CauseLines() =>
        from cause in Causes
        let kind = cause is Interrupt ? "interrupt" : "exception"
        let sources = SourcesOf(cause, 32).Intersect(SourcesOf(cause, 64))
        select $"| {kind} {cause:D} | {cause} | {string.Join(", ", sources)} |";
}
