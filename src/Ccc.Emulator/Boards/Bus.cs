using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Boards;

/// <summary>Routes an access to the device whose window holds all of it. Devices see offsets, not addresses.</summary>
internal sealed class Bus : IBus
{
    private readonly List<Mapping> _mappings = [];

    public void Map(Window window, IBus device) => _mappings.Add(new Mapping(window, device));

    public bool TryRead(ulong address, int size, out ulong value)
    {
        value = 0;
        return Find(address, size) is { } found && found.Device.TryRead(address - found.Window.Base, size, out value);
    }

    public bool TryWrite(ulong address, int size, ulong value) =>
        Find(address, size) is { } found && found.Device.TryWrite(address - found.Window.Base, size, value);

    private Mapping? Find(ulong address, int size)
    {
        foreach (var mapping in _mappings)
        {
            if (address - mapping.Window.Base <= mapping.Window.Size - (ulong)size)
            {
                return mapping;
            }
        }

        return null;
    }

    private sealed record Mapping(Window Window, IBus Device);
}
