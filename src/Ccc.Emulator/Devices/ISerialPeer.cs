namespace Ccc.Emulator.Devices;

/// <summary>The far end of the UART's cable. It learns what the guest does with the port.</summary>
internal interface ISerialPeer
{
    /// <summary>Whether one more <see cref="Polled"/> would lead to nothing.</summary>
    bool IgnoresPolls { get; }

    void Transmitted(byte value);

    /// <summary>The guest is about to find the receiver empty. A byte received now is seen by that read.</summary>
    void Polled();

    /// <summary>The guest has read the oldest byte in the receiver.</summary>
    void Consumed();

    /// <summary>The guest has emptied the receiver without reading it.</summary>
    void Discarded();
}
