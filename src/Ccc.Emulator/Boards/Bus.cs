using Ccc.Emulator.Cpu;
using Ccc.Emulator.Devices;

namespace Ccc.Emulator.Boards;

/// <summary>The list of a machine's devices. An access goes to the one whose window holds all of it.</summary>
internal sealed class Bus : IBus
{
    public List<Device> Devices { get; } = [];

    public bool IsBusy => Devices.Exists(device => device.IsBusy);

    public bool CanWake => Devices.Exists(device => device.CanWake);

    public long? NextEvent
    {
        get
        {
            long? next = null;
            foreach (var device in Devices)
            {
                next = Timeline.Earlier(next, device.NextEvent);
            }

            return next;
        }
    }

    /// <summary>Returns whether any was due.</summary>
    public bool RunEvents(long now)
    {
        var ran = false;
        foreach (var device in Devices)
        {
            if (device.NextEvent <= now)
            {
                device.RunEvent();
                ran = true;
            }
        }

        return ran;
    }

    /// <inheritdoc cref="Device.IsSteady"/>
    public bool IsSteady(ulong address, int size) =>
        Find(address, size) is { } device && device.IsSteady(address - device.Window.Base);

    public bool TryRead(ulong address, int size, out ulong value)
    {
        value = 0;
        return Find(address, size) is { } device && device.TryRead(address - device.Window.Base, size, out value);
    }

    public bool TryWrite(ulong address, int size, ulong value) =>
        Find(address, size) is { } device && device.TryWrite(address - device.Window.Base, size, value);

    private Device? Find(ulong address, int size)
    {
        foreach (var device in Devices)
        {
            if (device.Window.Holds(address, (ulong)size))
            {
                return device;
            }
        }

        return null;
    }
}
