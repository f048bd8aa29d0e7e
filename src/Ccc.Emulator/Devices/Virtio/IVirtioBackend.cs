namespace Ccc.Emulator.Devices.Virtio;

/// <summary>One type of virtio device (Virtio 1.2, chapter 5), apart from its transport.</summary>
internal interface IVirtioBackend
{
    uint DeviceId { get; }

    ulong Features { get; }

    /// <summary>Instructions from a notification until its requests are carried out.</summary>
    long LatencyAt(long now);

    uint ReadConfig(uint offset);

    /// <summary>Carries out a request. Gives the bytes written to its buffers, or null if it is malformed.</summary>
    uint? Handle(DescriptorChain chain, ulong acceptedFeatures);

    /// <summary>Lists every field that can change, for clones and resets.</summary>
    void ListState(Snapshot state);
}
