using System.Buffers.Binary;
using Ccc.Testing;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>Doing a thing again and again takes no more memory, by the kernel's own count of free pages.</summary>
public class LeakTests
{
    // The smallest heap block, lost on each lap, would come to more than a page.
    [Theory]
    [InlineData("eval 'a=1; b=$a$a'; eval ''")]
    [InlineData(". /tmp/script")]
    [InlineData("eval 'f() { local a=$1; return; }'; f x; unset -f f")]
    [InlineData("alias a=': b'; eval a; unalias a")]
    [InlineData("set -- a b; shift; set --; a=1 export b=2; unset a b")]
    [InlineData("trap : USR1; kill -USR1 $$; trap - USR1")]
    [InlineData("read a b </tmp/script; : ${a#?} $((1 + 2)) /e*; cd /tmp; cd /")]
    [InlineData("command eval 'if (' 2>/dev/null; : 2>/dev/null </tmp/script")]
    [InlineData("case a in a) for a in 1 2; do break; done; esac; hash cat; hash -r")]
    public void The_shell_gives_back_what_it_takes(string work)
    {
        using var session = Unix.Boot(Unix.FreshDisk());
        session.Run("printf 'a=1\\nif :\\nthen :\\nfi\\n' >/tmp/script");
        session.Run($"work() {{ i=1000; while [ $i -lt $1 ]; do {work}; i=$((i + 1)); done; }}");

        ShouldNotLeak(session, "work 1005", "work 1300");
    }

    [Theory]
    [InlineData("/bin/echo a | cat >/dev/null")]
    [InlineData("mkdir /tmp/d; : >/tmp/d/a; ln -s a /tmp/d/b; rm -r /tmp/d")]
    [InlineData("(sleep 9 & kill $!; wait)")]
    [InlineData("/etc/motd; /tmp; /missing")]
    public void So_does_the_kernel(string work)
    {
        using var session = Unix.Boot(Unix.FreshDisk());
        session.Run($"work() {{ for i in 1 2 3 4 5 6 7 8; do {work}; done >/dev/null 2>&1; }}");

        ShouldNotLeak(session, "work", "work");
    }

    [Fact]
    public void So_does_an_exec_whichever_read_fails()
    {
        for (var good = 0; ; good++)
        {
            var disk = new WatchedDisk(Unix.FreshDisk());
            using var session = Unix.Boot(disk, Unix.Brief);
            session.WaitForPrompt();
            var last = disk.Reads + good;
            disk.FailsRead = read => read >= last;
            if (!session.Run("misbehave").Contains("disk error", StringComparison.Ordinal))
            {
                good.Should().BePositive();
                return;
            }

            ShouldNotLeak(session, "misbehave", "misbehave");
        }
    }

    /// <summary>The first command fills the caches and the free lists.</summary>
    private static void ShouldNotLeak(Session session, string first, string second)
    {
        session.Run(first);
        var before = FreePages();
        session.Run(second);
        FreePages().Should().Be(before);

        int FreePages() => BinaryPrimitives.ReadInt32LittleEndian(session.ReadMemory("free_page_count"));
    }
}
