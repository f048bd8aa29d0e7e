using System.Text;
using Ccc.Testing;

namespace Ccc.E2E.Tests.Shell;

/// <summary>The case files hold for our shell in the guest, and for dash on the host.</summary>
public sealed class ShellCaseTests
{
    public static TheoryData<string> Files => [.. ShellCase.FileNames];

    [Theory]
    [MemberData(nameof(Files))]
    public void The_guest_gives_the_expected_output_and_status(string file)
    {
        var cases = ShellCase.Load(file);
        var options = new SessionOptions { Files = { ["/home/run"] = Encoding.UTF8.GetBytes(ShellCase.Driver) } };
        foreach (var (index, shellCase) in cases.Index())
        {
            options.Files[$"/tmp/{ShellCase.PathFor(index)}"] = Encoding.UTF8.GetBytes(shellCase.Script);
        }

        using var guest = Session.Boot(options);

        // Output goes through a file, so that a case that prints "$ " cannot pass for the prompt.
        var output = guest.Run("sh /home/run /tmp > /home/output; cat /home/output");

        var mismatches = ShellCase.Mismatches(cases, output, shellCase => shellCase.Result);
        Assert.True(mismatches.Length == 0, mismatches);
    }

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [MemberData(nameof(Files))]
    public void The_expectations_are_what_dash_gives(string file)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The cases use GNU's env, and Linux's signal numbers.");
        var dash = Tool.Require("dash", "dash");
        var cases = ShellCase.Load(file);
        using var folder = new TempFolder();
        File.CreateSymbolicLink(folder.PathOf("sh"), dash.Path);
        foreach (var (index, shellCase) in cases.Index())
        {
            folder.Write(ShellCase.PathFor(index), shellCase.Script);
        }

        // A script cannot trap a signal that it inherits as ignored, and .NET ignores SIGPIPE.
        var output = Tool.Require("env", "coreutils").Run(
            "--default-signal", "-i", $"PATH={folder.Root}:/usr/bin:/bin", "HOME=/root",
            dash.Path, "-c", ShellCase.Driver, "driver", folder.Root).Output;

        var mismatches = ShellCase.Mismatches(cases, output, shellCase => shellCase.DashResult);
        Assert.True(mismatches.Length == 0, mismatches);
    }

    [Fact]
    public void Only_the_listed_differences_differ_from_dash()
    {
        var cases = ShellCase.FileNames.SelectMany(ShellCase.Load).ToList();

        cases.Where(shellCase => shellCase.Result != shellCase.DashResult)
            .Should().Equal(ShellCase.Load("differences.txt"));
        cases.Count(shellCase => shellCase.Result == shellCase.DashResult).Should().BeGreaterThanOrEqualTo(300);
    }

    [Theory]
    [InlineData("a\n@@ 0\nb\n@@ 1 error\n", "")]
    [InlineData("a\n@@ 0\nB\n@@ 1 error\n", "1 error\nB\n")]
    [InlineData("a\n@@ 0\nb\n@@ 2 error\n", "2 error\nb\n")]
    [InlineData("a\n@@ 0\nb\n@@ 1\n", "1\nb\n")]
    [InlineData("a\n@@ 0\n", "none\n")]
    public void A_different_or_missing_result_is_reported_with_its_place(string output, string got)
    {
        var cases = ShellCase.Parse("x.txt", "=== one\nfirst\n--- 0\na\n=== two\nsecond\n--- 1 error\nb\n");

        var mismatches = ShellCase.Mismatches(cases, output, shellCase => shellCase.Result);

        mismatches.Should().Be(got == "" ? "" : $"\nx.txt:5: two\nsecond\nexpected --- 1 error\nb\nbut got  --- {got}");
    }
}
