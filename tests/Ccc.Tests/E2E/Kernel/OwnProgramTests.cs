using System.Text.RegularExpressions;
using Ccc.Testing;

namespace Ccc.E2E.Tests.Kernel;

public class OwnProgramTests
{
    [SkippableFact]
    [Trait("Category", "Oracle")]
    public void The_example_in_the_manual_compiles_and_runs()
    {
        Tool.Require("riscv64-unknown-elf-gcc", "gcc-riscv64-unknown-elf picolibc-riscv64-unknown-elf");
        var manual = File.ReadAllText(Repository.PathOf("docs/guest.md"));
        string Example(string language) => Regex.Match(manual, $"(?s)```{language}\n(.*?)```").Groups[1].Value;
        using var folder = new TempFolder();
        folder.Write("greet.c", Example("c"));
        var compiler = new Tool(Repository.PathOf("scripts/guest-cc.sh")) { WorkingDirectory = folder.Root };

        var build = compiler.Run("-O2", "greet.c", "-o", "greet");

        build.ExitCode.Should().Be(0, build.Error);
        using var session = Session.FromScript(folder.Write("greet.keys", Example("keys")));
        session.Output.Should().Contain("hello, world\r\n");
    }
}
