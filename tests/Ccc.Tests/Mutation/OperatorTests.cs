namespace Ccc.Mutation.Tests;

/// <summary>A mutant of a comment would survive, and a kind that is never made would go unnoticed.</summary>
public class OperatorTests
{
    [Theory]
    [InlineData("return a < b && !c;", "return a <= b && !c;", "return a < b || !c;", "return a < b && c;")]
    [InlineData("int n = p->at[9];", "int n = p->at[10];")]
    [InlineData("if (f(a)) {", "if ((f(a)) && 0) {")]
    [InlineData("f(\"a + 1\", '+'); // 2 < 3", "{ } // 2 < 3")]
    [InlineData("p->count++;", "p->count--;", "{ }")]
    [InlineData("List<int> x2 = F(0x10, 1.5);")]
    [InlineData("/* a\n    f(b + 1); */")]
    [InlineData("#define A \\\n    (1 + 2)")]
    [InlineData("private const int Size = 1 << 4;")]
    public void The_mutants_of_a_line_are(string code, params string[] mutants) =>
        Operators.In("a.c", $"{{\n    {code}\n}}\n").Select(mutant => mutant.After.Trim()).Should().Equal(mutants);

    [Fact]
    public void A_diff_names_the_lines_on_each_side()
    {
        const string Text = "--- a/x.c\n+++ b/x.c\n@@ -3 +3,2 @@\n-a\n+b\n+c\n--- a/y.c\n+++ b/y.c\n@@ -7,2 +6,0 @@\n";

        Diff.Lines(Text, Diff.Side.Old).Should().Equal(new Place("x.c", 3), new Place("y.c", 7), new Place("y.c", 8));
        Diff.Lines(Text, Diff.Side.New).Should().Equal(new Place("x.c", 3), new Place("x.c", 4));
    }
}
