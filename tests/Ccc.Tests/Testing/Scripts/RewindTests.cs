using System.Security.Cryptography;
using Ccc.Emulator;
using Ccc.Emulator.Debugging;
using Ccc.Testing.Scripts;

namespace Ccc.Testing.Tests.Scripts;

/// <summary>A debugger's history of whole systems. The oracle is what the real machine held at each moment.</summary>
public sealed class RewindTests : IDisposable
{
    private const string Shell = "$ echo one >/a; sync; sleep 1\n$ cat /a | sort >/b; cat /b; sync\n";

    private readonly ScriptFolder _folder = new();
    private readonly Dictionary<long, string> _moments = [];
    private RunHistory? _history;

    [Theory]
    [InlineData("")]
    [InlineData("board virt\nharts 2\ndisk-latency 3000\n")]
    [InlineData("board virt\nharts 2\nseed 5\n")]
    public void Every_moment_of_a_script_and_of_the_one_it_starts_from_comes_again(string settings)
    {
        _folder.Files.Write("first.keys", $"memory 4\n{settings}{Shell}");

        Revisit("from first.keys\n$ cat /a /b >/c; sync; cat /c\n", every: 49_999);
    }

    [Fact]
    public void So_does_every_moment_of_four_harts_that_start_interrupt_and_fence_each_other()
    {
        var program = Repository.PathOf("src", "guest", "prebuilt", "sbi", "check64.elf");
        _folder.Files.Write("check.elf", File.ReadAllBytes(program));

        Revisit("board virt\nharts 4\nbios default\nprogram check.elf\nsleep 1s\n", every: 9_973);
    }

    public void Dispose()
    {
        _history?.Dispose();
        _folder.Dispose();
    }

    private static string Describe(Machine machine)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var page in Enumerable.Range(0, machine.Ram.PageCount).Where(machine.Ram.IsTouched))
        {
            var bytes = machine.Ram.View(Emulator.Cpu.Ram.PageAddress(page), 4096);
            hash.AppendData(bytes.ContainsAnyExcept((byte)0) ? bytes : []);
        }

        var harts = string.Concat(machine.Harts.Select(Emulator.Cpu.Tracer.Registers));
        return $"{machine.Time} {machine.Hart.Id} {Convert.ToHexString(hash.GetHashAndReset())}\n{harts}";
    }

    private void Revisit(string text, int every)
    {
        var script = Script.Load(_folder.Files.Write("x.keys", text));
        using var session = Replay.Run(script, _folder.Options with { Drive = (m, time) => Record(m, time, every) });
        session.ToGolden().Should().Be(Replay.Golden(script, _folder.Options));
        _moments.Count.Should().BeGreaterThan(10);

        var moments = _moments.ToArray();
        new Random(1).Shuffle(moments);
        foreach (var (instructions, state) in moments)
        {
            var replica = _history!.Approach(instructions);
            replica.RunTo(instructions);
            replica.Poise();
            Describe(replica.Machine).Should().Be(state, $"that was the state at {instructions}");
        }
    }

    private StopReason Record(Machine machine, long time, int every)
    {
        _history ??= new RunHistory(machine, new HistoryLimits(Interval: 10_000, CheckpointBytes: 1 << 20));
        machine.Should().BeSameAs(_history.Present);
        machine.StopsSlice ??= _ =>
        {
            if (machine.Instructions >= (long)_moments.Count * every)
            {
                _moments.TryAdd(machine.Instructions, Describe(machine));
            }

            return false;
        };
        return _history.Run(time);
    }
}
