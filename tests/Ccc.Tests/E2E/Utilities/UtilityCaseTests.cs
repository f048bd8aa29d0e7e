using System.Text;
using Ccc.Testing;

namespace Ccc.E2E.Tests.Utilities;

/// <summary>The case files hold for our utilities in the guest, and for GNU's on the host.</summary>
public sealed class UtilityCaseTests
{
    private const string Reference = "ls (GNU coreutils) 9.1";

    public static TheoryData<string> Files => CaseFile.Names;

    [Theory]
    [MemberData(nameof(Files))]
    public void The_guest_gives_the_expected_output_and_status(string name)
    {
        var cases = new CaseFile(name);
        var options = new SessionOptions { Files = { ["/home/cases"] = Encoding.UTF8.GetBytes(cases.Script) } };
        using var guest = Session.Boot(options);

        var output = guest.Run("cd /tmp; sh /home/cases > /home/output; cat /home/output");

        var differences = cases.DifferencesFrom(cases.Render(output));
        Assert.True(differences.Length == 0, $"cases/{name}.txt:{differences}");
    }

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [MemberData(nameof(Files))]
    public void The_expectations_are_what_GNU_gives(string name)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "GNU's tools are the system's own only on Linux.");
        var version = Tool.Require("ls", "coreutils").Run("--version").Output.Split('\n')[0];
        Tool.Need(version == Reference, $"Messages vary by release: needs {Reference} (Debian 12), not {version}.");
        var cases = new CaseFile(name);
        using var folder = new TempFolder();
        var dash = Tool.Require("dash", "dash");
        var env = Tool.Require("env", "coreutils") with
        {
            WorkingDirectory = Directory.CreateDirectory(folder.PathOf("work")).FullName,
        };

        // .NET ignores SIGPIPE and its children inherit that, which would make `yes | head` complain.
        var output = env.Run(
            "--default-signal=PIPE", "-i", "PATH=/usr/bin:/bin", "LC_ALL=C.UTF-8", "TZ=UTC",
            dash.Path, folder.Write("cases", cases.Script)).Output;

        var rendering = cases.Render(output.Replace('‘', '\'').Replace('’', '\''));
        var differences = cases.DifferencesFrom(rendering);
        File.Delete(cases.ReceivedPath);
        if (differences.Length > 0)
        {
            File.WriteAllText(cases.ReceivedPath, rendering);
            Assert.Fail($"{differences}\nTo accept this, rename {cases.ReceivedPath} to {name}.txt.");
        }
    }

    [Fact]
    public void A_different_output_or_status_is_reported_with_its_command()
    {
        var cases = new CaseFile("names");

        var differences = cases.DifferencesFrom(cases.Render("libc.so\n\n@@ 0\nlibc\n\n@@ 3\n"));

        differences.Should().StartWith(
            "\nexpected $ basename /usr/lib/libc.so .so\nlibc\n" +
            "but got  $ basename /usr/lib/libc.so .so\nlibc\n[status 3]\n");
    }
}
