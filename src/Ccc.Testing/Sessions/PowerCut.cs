using Ccc.Emulator;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Scheduling;

namespace Ccc.Testing.Sessions;

/// <summary>
/// Behind <c>reboot anywhere</c>: keeps the disks as they were just before one write, of the seed's choosing. The
/// guest runs on to the end of its step, so the number of writes need not be known, and each is as likely as the next.
/// </summary>
/// <param name="machine">The machine whose disks are kept.</param>
/// <param name="seed">Picks the write.</param>
/// <param name="number">Tells the cuts of one script apart.</param>
internal sealed class PowerCut(Machine machine, long seed, ulong number) : Observer
{
    private readonly Chance _chance = new(seed);
    private long _writes;
    private (MachineOptions Storage, long Write, ulong Sector)? _chosen;

    /// <summary>The machine to start, with the disks that the cut left.</summary>
    public MachineOptions Storage => _chosen?.Storage ?? machine.Options;

    public override string ToString() => _chosen is var (_, write, sector)
        ? $"the power was cut before disk write {write} of {_writes}, to sector {sector}"
        : $"the power was cut after all {_writes} disk writes";

    public override void DiskRequested(bool write, ulong sector, ulong address)
    {
        // One more than the writes so far, since the cut may also come after them all.
        if (write && _chance.OneIn(++_writes + 1, Draw.PowerCut, Hash.Of(number, (ulong)_writes)))
        {
            _chosen = (machine.Options.CloneStorage(), _writes, sector);
        }
    }
}
