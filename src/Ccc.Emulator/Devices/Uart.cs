using Ccc.Emulator.Boards;

namespace Ccc.Emulator.Devices;

/// <summary>
/// A 16550 on an infinitely fast line: the transmitter is always empty, and a character timeout is immediate.
/// Register and bit names are those of the PC16550D data sheet.
/// </summary>
/// <param name="line">Where interrupts go.</param>
/// <param name="peer">Who is on the cable.</param>
/// <param name="classic">The ccc board's part, whose deep FIFO and receive interrupt need no setting up.</param>
internal sealed class Uart(InterruptLine line, ISerialPeer peer, bool classic) : Device(MemoryMap.Uart)
{
    private const ulong Data = 0;
    private const ulong Ier = 1;
    private const ulong IirFcr = 2;
    private const ulong Lcr = 3;
    private const ulong Mcr = 4;
    private const ulong Lsr = 5;
    private const ulong Msr = 6;

    private const int IerReceive = 0x01;
    private const int IerTransmit = 0x02;
    private const int IerLineStatus = 0x04;
    private const int IerModemStatus = 0x08;
    private const int IerMask = 0x0F;
    private const int IirModemStatus = 0x00;
    private const int IirNone = 0x01;
    private const int IirTransmit = 0x02;
    private const int IirReceive = 0x04;
    private const int IirLineStatus = 0x06;
    private const int IirTimeout = 0x0C;
    private const int IirFifosEnabled = 0xC0;
    private const int FcrEnable = 0x01;
    private const int FcrClearReceiver = 0x02;
    private const int FcrClearTransmitter = 0x04;
    private const int FcrTriggerShift = 6;
    private const int LcrDivisorLatch = 0x80;
    private const int McrLoopback = 0x10;
    private const int McrMask = 0x1F;
    private const int LsrDataReady = 0x01;
    private const int LsrOverrun = 0x02;
    private const int LsrTransmitterEmpty = 0x60;
    private const int MsrRing = 0x40;
    private const int MsrConnected = 0xB0;

    private const int StandardFifoSize = 16;
    private const int ClassicFifoSize = 256;
    private const uint ClockFrequency = 3_686_400;

    private readonly Queue<byte> _received = new();
    private Registers _state = new() { Ier = classic ? IerReceive : 0 };

    /// <summary>Whether the receiver is empty and connected to the cable.</summary>
    public bool IsReadyForKey => _received.Count == 0 && !Loopback;

    private static ReadOnlySpan<byte> TriggerLevels => [1, 4, 8, 14];

    private bool FifosEnabled => (_state.Fcr & FcrEnable) != 0;

    private bool DivisorLatched => (_state.Lcr & LcrDivisorLatch) != 0;

    private bool Loopback => (_state.Mcr & McrLoopback) != 0;

    private int Capacity => classic ? ClassicFifoSize : FifosEnabled ? StandardFifoSize : 1;

    // In loopback DTR drives DSR, RTS drives CTS, OUT1 drives RI and OUT2 drives DCD.
    private int ModemInputs =>
        Loopback ? ((_state.Mcr & 0x1) << 5) | ((_state.Mcr & 0x2) << 3) | ((_state.Mcr & 0xC) << 4) : MsrConnected;

    public void DropReceived()
    {
        _received.Clear();
        Update();
    }

    public void Receive(byte value)
    {
        if (_received.Count < Capacity)
        {
            _received.Enqueue(value);
        }
        else
        {
            // A full FIFO loses the new character. A lone holding register loses the old one.
            _state.Overrun = true;
            if (Capacity == 1)
            {
                ClearReceiver();
                _received.Enqueue(value);
            }
        }

        Update();
    }

    public override bool IsSteady(ulong address) =>
        address is Data or Lsr && IsReadyForKey && !_state.Overrun && peer.IgnoresPolls;

    public override bool TryRead(ulong address, int size, out ulong value)
    {
        value = (byte)(address switch
        {
            Data when DivisorLatched => _state.DivisorLow,
            Ier when DivisorLatched => _state.DivisorHigh,
            Data => ReadData(),
            Ier => _state.Ier,
            IirFcr => ReadIir(),
            Lcr => _state.Lcr,
            Mcr => _state.Mcr,
            Lsr => ReadLsr(),
            Msr => ReadMsr(),
            _ => _state.Scratch,
        });
        return true;
    }

    public override bool TryWrite(ulong address, int size, ulong value)
    {
        var data = (byte)value;
        switch (address)
        {
            case Data when DivisorLatched:
                _state.DivisorLow = data;
                break;
            case Ier when DivisorLatched:
                _state.DivisorHigh = data;
                break;
            case Data:
                Transmit(data);
                break;
            case Ier:
                WriteIer(data);
                break;
            case IirFcr:
                WriteFcr(data);
                break;
            case Lcr:
                _state.Lcr = data;
                break;
            case Mcr:
                WriteMcr(data);
                break;
            case Lsr or Msr:
                break;
            default:
                _state.Scratch = data;
                break;
        }

        return true;
    }

    public override void ListState(Snapshot state) => state.Field(ref _state).Items(_received);

    public override void Describe(DeviceTreeWriter tree)
    {
        tree.Begin("serial", Window);
        tree.Text("compatible", "ns16550a");
        tree.Cells("clock-frequency", ClockFrequency);
        line.Describe(tree);
        tree.End();
    }

    private int ReadData()
    {
        // Some programs poll this register and take zero for "no key".
        NotePoll();
        if (!_received.TryDequeue(out var value))
        {
            return 0;
        }

        peer.Consumed();
        Update();
        return value;
    }

    private int ReadIir()
    {
        var cause = Cause();
        if (cause == IirTransmit)
        {
            _state.TransmitterEmptied = false;
            Update();
        }

        return cause | (FifosEnabled ? IirFifosEnabled : 0);
    }

    private int ReadLsr()
    {
        NotePoll();
        var status = LsrTransmitterEmpty | (_received.Count > 0 ? LsrDataReady : 0);
        if (_state.Overrun)
        {
            status |= LsrOverrun;
            _state.Overrun = false;
            Update();
        }

        return status;
    }

    private int ReadMsr()
    {
        var changes = _state.ModemChanges;
        if (changes != 0)
        {
            _state.ModemChanges = 0;
            Update();
        }

        return ModemInputs | changes;
    }

    private void NotePoll()
    {
        if (IsReadyForKey)
        {
            peer.Polled();
        }
    }

    private void Transmit(byte value)
    {
        _state.TransmitterEmptied = true;
        if (Loopback)
        {
            Receive(value);
        }
        else
        {
            Update();
            peer.Transmitted(value);
        }
    }

    private void WriteIer(int value)
    {
        // Enabling the interrupt while the transmitter is empty raises it.
        _state.TransmitterEmptied |= (value & ~_state.Ier & IerTransmit) != 0;
        _state.Ier = value & IerMask;
        Update();
    }

    private void WriteFcr(int value)
    {
        // The other bits are taken only together with the enable bit, and a change of mode clears both FIFOs.
        var bits = (value & FcrEnable) != 0 ? value : 0;
        var modeChanged = ((bits ^ _state.Fcr) & FcrEnable) != 0;
        if (modeChanged || (bits & FcrClearReceiver) != 0)
        {
            ClearReceiver();
        }

        _state.TransmitterEmptied |= modeChanged || (bits & FcrClearTransmitter) != 0;
        _state.Fcr = bits;
        Update();
    }

    private void WriteMcr(int value)
    {
        var before = ModemInputs;
        _state.Mcr = value & McrMask;

        // Each input has its delta bit four places below it. The ring indicator counts only when it ends.
        _state.ModemChanges |= ((before ^ ModemInputs) & ~(ModemInputs & MsrRing)) >> 4;
        Update();
    }

    private void ClearReceiver()
    {
        _received.Clear();
        peer.Discarded();
    }

    private bool Enabled(int interrupt) => (_state.Ier & interrupt) != 0;

    private int Cause()
    {
        if (_state.Overrun && Enabled(IerLineStatus))
        {
            return IirLineStatus;
        }

        if (_received.Count > 0 && Enabled(IerReceive))
        {
            return _received.Count >= TriggerLevels[_state.Fcr >> FcrTriggerShift] ? IirReceive : IirTimeout;
        }

        if (_state.TransmitterEmptied && Enabled(IerTransmit))
        {
            return IirTransmit;
        }

        return _state.ModemChanges != 0 && Enabled(IerModemStatus) ? IirModemStatus : IirNone;
    }

    // On virt, "transmitter empty" reaches the PLIC as an edge, as it does on QEMU. Drivers such as xv6's enable it
    // and never read IIR, so a level would interrupt them for ever.
    private void Update()
    {
        var cause = Cause();
        var isEdge = cause == IirTransmit && !classic;
        line.SetLevel(cause != IirNone && !isEdge);
        if (isEdge)
        {
            line.Pulse();
        }
    }

    private struct Registers
    {
        public int Ier;
        public int Fcr;
        public int Lcr;
        public int Mcr;
        public int Scratch;
        public int DivisorLow;
        public int DivisorHigh;
        public int ModemChanges;
        public bool Overrun;
        public bool TransmitterEmptied;
    }
}
