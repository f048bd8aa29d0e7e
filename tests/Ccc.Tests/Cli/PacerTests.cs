using Ccc.Emulator;
using Ccc.Emulator.Tests.Rigs;
using Ccc.Testing.Live;

namespace Ccc.Cli.Tests;

public sealed class PacerTests : IDisposable
{
    private const long Millisecond = Machine.InstructionsPerSecond / 1000;

    private readonly ManualClock _clock = new();
    private Machine _machine = null!;
    private Driver _driver = null!;

    public void Dispose() => _machine.Dispose();

    [Fact]
    public void A_busy_guest_runs_no_further_than_the_next_millisecond_of_wall_time()
    {
        var pacer = Pace(new ElfBuilder().Text().Build());
        _clock.Now = TimeSpan.FromMilliseconds(20.5);

        pacer.Run().Should().Be(TimeSpan.FromMilliseconds(1));

        _machine.Time.Should().Be(21 * Millisecond);
    }

    [Fact]
    public void The_host_sleeps_from_one_tick_of_snake_to_the_next()
    {
        var pacer = Pace(BundledSystem.Program("snake")!);
        _machine.Send(" "u8);

        var waits = Enumerable.Range(0, 12).Select(_ => Wait(pacer)).ToList();

        waits[^4..].Should().AllBeEquivalentTo(TimeSpan.FromMilliseconds(125));
    }

    [Fact]
    public void A_host_that_was_suspended_does_not_rush_through_the_missed_time()
    {
        var pacer = Pace(BundledSystem.Program("snake")!);
        _machine.Send(" "u8);
        _clock.Now = TimeSpan.FromMinutes(1);

        pacer.Run();

        _machine.Time.Should().BeLessThan(125 * Millisecond);
    }

    [Fact]
    public void A_sleeping_guest_needs_no_turn_and_its_clock_still_runs()
    {
        var pacer = Pace(new ElfBuilder().Text(Code.Wfi, Code.Jump(-1)).Build());
        pacer.Run().Should().Be(Timeout.InfiniteTimeSpan);
        _clock.Now = TimeSpan.FromHours(1);

        pacer.Run();

        _machine.Time.Should().Be(3_600_001 * Millisecond);
    }

    [Fact]
    public void A_guest_that_only_polls_needs_no_turn_until_it_gets_a_key()
    {
        var pacer = Pace(new ElfBuilder().Text(TinyGuest.Echo).Build());
        var echoed = new List<byte>();
        _machine.Output = echoed.Add;

        Enumerable.Range(0, 200).Select(_ => Wait(pacer)).Should().Contain(Timeout.InfiniteTimeSpan);
        _machine.Send("k"u8);
        _clock.Now += TimeSpan.FromSeconds(1);
        pacer.Run();

        echoed.Should().Equal("k"u8.ToArray());
    }

    private Pacer Pace(GuestImage program)
    {
        _machine = new Machine(new MachineOptions { Program = program });
        return new Pacer(_driver = new Driver(_machine), _clock);
    }

    private TimeSpan Wait(Pacer pacer)
    {
        var wait = pacer.Run();
        _clock.Now += wait == Timeout.InfiniteTimeSpan ? TimeSpan.Zero : wait;
        return wait;
    }
}
