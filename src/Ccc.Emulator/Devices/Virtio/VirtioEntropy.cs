using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices.Virtio;

/// <summary>
/// The virtio entropy device (Virtio 1.2, section 5.4). It gives SplitMix64's numbers from a fixed seed.
/// </summary>
internal sealed class VirtioEntropy(Ram ram) : IVirtioBackend
{
    /// <summary>A device may fill less than the guest offers.</summary>
    private const int MostBytes = 4096;

    private ulong _state;

    public uint DeviceId => 4;

    public ulong Features => 0;

    public long LatencyAt(long now) => 0;

    public uint ReadConfig(uint offset) => 0;

    public void ListState(Snapshot state) => state.Field(ref _state);

    public uint? Handle(DescriptorChain chain, ulong acceptedFeatures)
    {
        if (chain.Readable.Count > 0)
        {
            return null;
        }

        var written = 0;
        foreach (var (address, length) in chain.Writable)
        {
            var count = (int)Math.Min(length, MostBytes - written);
            for (var offset = 0; offset < count; offset += sizeof(ulong))
            {
                var bytes = BitConverter.GetBytes(Next());
                ram.Write(address + (ulong)offset, bytes.AsSpan(0, Math.Min(bytes.Length, count - offset)));
            }

            written += count;
        }

        return (uint)written;
    }

    private ulong Next()
    {
        var value = _state += 0x9E37_79B9_7F4A_7C15;
        value = (value ^ (value >> 30)) * 0xBF58_476D_1CE4_E5B9;
        value = (value ^ (value >> 27)) * 0x94D0_49BB_1331_11EB;
        return value ^ (value >> 31);
    }
}
