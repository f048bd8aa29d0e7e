using Ccc.Testing.Scripts;

namespace Ccc.Testing.Tests.Scripts;

public sealed class FromTests : IDisposable
{
    private const string Boot = "program echo.elf\nfail-on \"!\"\ntype \"\\e[31mone\"\nscreen\n";

    private readonly ScriptFolder _folder = new();
    private readonly SnapshotCache _snapshots = new();

    public FromTests()
    {
        _folder.Files.Write("echo.elf", TinyGuest.Elf(TinyGuest.Echo));
        _folder.Files.Write("boot.keys", Boot);
    }

    public void Dispose()
    {
        _snapshots.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData("type two\nscreen colour")]
    [InlineData("hide\ntype two\nreboot\nshow\ntype three")]
    public void A_clone_gives_the_same_golden_as_running_the_steps_again(string steps)
    {
        Cloned("from boot.keys\ntype earlier");

        Cloned($"from boot.keys\n{steps}").Should().Be(_folder.Golden(Boot + steps));
    }

    [Fact]
    public void The_start_is_run_only_once()
    {
        Cloned("from boot.keys");
        File.Delete(_folder.Files.PathOf("echo.elf"));

        Cloned("from boot.keys\ntype two").Should().Contain("two");
    }

    [Fact]
    public void A_start_that_was_edited_is_run_again()
    {
        Cloned("from boot.keys");
        _folder.Files.Write("boot.keys", "program echo.elf\ntype edited");

        Cloned("from boot.keys").Should().StartWith("edited");
    }

    [Fact]
    public void Fail_on_carries_over()
    {
        _folder.Files.Write("boot.keys", "fail-on \"!\"");

        FluentActions.Invoking(() => Cloned("from boot.keys\n$ printf '\\041'"))
            .Should().Throw<SessionException>().WithMessage("*x.keys:2: the guest printed \"!\"*");
    }

    [Fact]
    public void A_failing_start_is_named_in_each_script_that_uses_it()
    {
        _folder.Files.Write("boot.keys", "program hello\nwait never");

        foreach (var script in new[] { "from boot.keys", "from boot.keys\nscreen" })
        {
            FluentActions.Invoking(() => Cloned(script))
                .Should().Throw<SessionException>().WithMessage("*boot.keys:2: waited for \"never\"*");
        }
    }

    [Fact]
    public void Chains_work_to_the_limit_and_no_further()
    {
        _folder.Files.Write("0.keys", "program echo.elf");
        for (var depth = 1; depth <= Limits.FromDepth; depth++)
        {
            _folder.Files.Write($"{depth}.keys", $"from {depth - 1}.keys\ntype {depth % 10}");
        }

        Cloned("from 15.keys").Should().StartWith("123456789012345\n");

        // One more start than the cache holds.
        Cloned("from boot.keys").Should().Contain("one");
        Cloned("from 15.keys").Should().StartWith("123456789012345\n");
        FluentActions.Invoking(() => Cloned("from 16.keys"))
            .Should().Throw<ScriptException>().WithMessage("*deeper than the limit of 16.");
    }

    [Theory]
    [InlineData("from x.keys", "*boot.keys:1: x.keys leads back to this script.")]
    [InlineData("from gone.keys", "*boot.keys:1: *gone.keys: no such file*")]
    [InlineData("\npress Rigth", "*boot.keys:2: unknown key*")]
    [InlineData("trace", "*x.keys:1: a traced script cannot be started from.")]
    public void A_start_that_cannot_be_used_is_refused(string boot, string message)
    {
        _folder.Files.Write("boot.keys", boot);

        FluentActions.Invoking(() => Cloned("from boot.keys")).Should().Throw<ScriptException>().WithMessage(message);
    }

    private string Cloned(string script) => _folder.Golden(script, _folder.Options with { Snapshots = _snapshots });
}
