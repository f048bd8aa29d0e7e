using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;

namespace Ccc.Emulator.Scheduling;

/// <summary>
/// A schedule in which a seed picks the order and the length of turns, and a <see cref="Holder"/> takes a hart out of
/// them for a while. A key that is waiting may come during such a hold.
/// </summary>
internal sealed class SeededSchedule(
    Timeline timeline, Hart[] harts, Ram ram, Bus bus, SerialConsole console, Chance chance, Holder holder)
    : Schedule(timeline, harts, PlayersFor(harts, ram, bus, holder))
{
    /// <summary>During a hold, each idle hart gets so many turns in which to find work.</summary>
    private const int IdleRoundsInHold = 4;

    private readonly long _longestTurn = chance.Scale(11, 17, Draw.Quantum);
    private readonly bool _typesFast = chance.OneIn(2, Draw.EarlyKeys);
    private long _turns;
    private bool _knowsOfHold;

    public override StopReason? Run(long time)
    {
        if (!Players[CurrentId].HasTurn && holder.HeldHart is { } id)
        {
            var held = Players[id];
            if (!_knowsOfHold)
            {
                (_knowsOfHold, IdleTurns) = (true, 0);
                HurryKey(held);
                return null;
            }

            if (holder.IsOver || !IsWorthRunningOthers(held))
            {
                if (holder.IsOver || held.HasNews || !holder.TryStall(time, NextTimer))
                {
                    holder.Release();
                    _knowsOfHold = false;
                    GiveTurn(id);
                }

                return null;
            }
        }

        return base.Run(time);
    }

    public override void ListState(Snapshot state)
    {
        base.ListState(state);
        holder.ListState(state.Field(ref _turns).Field(ref _knowsOfHold));
    }

    protected override int FirstToAsk() => (int)chance.Below(Players.Length, Draw.NextHart, (ulong)_turns);

    protected override bool IsOut(Player player) => player.Hart.Id == holder.HeldHart;

    protected override long StartOfTurn(Player player, long length)
    {
        holder.IsAlone = !Array.Exists(Players, other => other != player && other.IsBusy);
        var drawn = 1 + chance.Below(_longestTurn, Draw.Turn, (ulong)_turns++);
        return Math.Min(player.Activity == Activity.Idle ? length : drawn, holder.TimeLeft);
    }

    private bool IsWorthRunningOthers(Player held)
    {
        var hasTried = IdleTurns >= IdleRoundsInHold * (Players.Length - 1);
        return Array.Exists(Players, other => other != held && other.CanRun && (other.IsBusy || !hasTried));
    }

    // Enter waits for the echo of its line, and the next key for the answer, so all is shown in the same order.
    private void HurryKey(Player held)
    {
        if (console.CanDeliver && !console.OnlyOffered && ((_typesFast && console.IsMidLine) || IsAboutToSleep(held)))
        {
            console.Deliver();
            Unpark();
        }
    }

    private bool IsAboutToSleep(Player held) => !holder.IsDeviceBusy
        && held.Hart.PendingInterrupts() == 0
        && Array.TrueForAll(Players, other => other == held || !other.CanRun) && Rehearsal.EndsInWfi(held.Hart);
}
