using Ccc.Emulator.Boards;
using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>
/// All that a machine knows of a device. One with no registers has no window. A reset puts back the state that it had
/// when it was built. It must accept any value in any register, and take the time only from the timeline.
/// </summary>
internal abstract class Device(Window window = default) : IBus
{
    public Window Window => window;

    /// <summary>When to call <see cref="RunEvent"/>. Get it from <see cref="Timeline.Schedule"/>.</summary>
    public virtual long? NextEvent => null;

    /// <summary>Whether it is at work for the guest, which is then not waiting for a key even if it sleeps.</summary>
    public virtual bool IsBusy => NextEvent is not null;

    /// <summary>Whether it may yet interrupt a guest that does nothing more.</summary>
    public virtual bool CanWake => NextEvent is not null;

    /// <summary>Runs between two instructions, and must clear or move <see cref="NextEvent"/>.</summary>
    public virtual void RunEvent() { }

    /// <summary>Lists every field that can change, for clones and resets.</summary>
    public abstract void ListState(Snapshot state);

    /// <summary>Adds its node, if it has one, under <c>/soc</c> in the virt board's device tree.</summary>
    public virtual void Describe(DeviceTreeWriter tree) { }

    /// <summary>One line on a mistake in the settings that the guest's use of this device has shown, or null.</summary>
    /// <param name="hasFailed">Whether the run has ended badly. Until then, only a certain mistake is told.</param>
    public virtual string? Advice(bool hasFailed) => null;

    /// <summary>Whether reads here would change nothing, and give one value until a write, a key or an event.</summary>
    public virtual bool IsSteady(ulong address) => false;

    /// <summary>The address is an offset in the window. False is an access fault.</summary>
    public virtual bool TryRead(ulong address, int size, out ulong value)
    {
        value = 0;
        return true;
    }

    public virtual bool TryWrite(ulong address, int size, ulong value) => true;
}
