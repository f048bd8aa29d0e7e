using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

internal enum BlockStatus : uint
{
    Ready,
    Busy,
    Error,
    NoMedia,
}

/// <summary>The ccc board's disk: four registers, one 4 KiB sector a command, and an interrupt for each.</summary>
internal sealed class BlockDevice(Hart hart, Ram ram, InterruptLine line, Medium? medium, long latency)
    : DiskController(hart, ram, medium, latency)
{
    public const int SectorSize = 4096;

    private const uint SectorRegister = 0x0;
    private const uint BufferRegister = 0x4;
    private const uint CommandRegister = 0x8;
    private const uint StatusRegister = 0xC;

    private const uint ResetCommand = 0;
    private const uint ReadCommand = 1;
    private const uint WriteCommand = 2;

    private Request _registers;
    private Request _inFlight;
    private BlockStatus _status = medium is null ? BlockStatus.NoMedia : BlockStatus.Ready;

    public override void CopyFrom(DiskController other)
    {
        base.CopyFrom(other);
        var device = (BlockDevice)other;
        _registers = device._registers;
        _inFlight = device._inFlight;
        _status = device._status;
    }

    protected override uint Read(uint offset, uint lanes) => offset switch
    {
        SectorRegister => _registers.Sector,
        BufferRegister => _registers.Buffer,
        StatusRegister => (uint)_status,
        _ => 0,
    };

    protected override void Write(uint offset, uint value, uint lanes)
    {
        switch (offset)
        {
            case SectorRegister:
                _registers.Sector = Merge(_registers.Sector, value, lanes);
                break;
            case BufferRegister:
                _registers.Buffer = Merge(_registers.Buffer, value, lanes);
                break;
            case CommandRegister:
                // A command written a byte at a time runs once, with its last byte.
                _registers.Command = Merge(_registers.Command, value, lanes);
                if ((lanes & HighestLane) != 0)
                {
                    Start(_registers);
                    _registers.Command = 0;
                }

                break;
        }
    }

    protected override void Serve()
    {
        var (sector, buffer, command) = _inFlight;
        var write = command == WriteCommand;
        TraceTransfer(write, sector, buffer);
        if (Medium is null)
        {
            Complete(BlockStatus.NoMedia);
            return;
        }

        // The register holds 32 bits, so a buffer that crosses 4 GiB wraps, however much RAM there is.
        var valid = sector < Medium.Length / SectorSize
            && buffer <= uint.MaxValue - (SectorSize - 1)
            && Ram.Contains(buffer, SectorSize);
        var moved = valid && Transfer(write, (long)sector * SectorSize, buffer, SectorSize);
        Complete(moved ? BlockStatus.Ready : BlockStatus.Error);
    }

    private void Start(Request request)
    {
        if (request.Command == ResetCommand)
        {
            Deadline = null;
            Complete(BlockStatus.Ready);
            return;
        }

        // A driver that does not wait for Busy to end loses nothing.
        Finish();
        if (request.Command is ReadCommand or WriteCommand)
        {
            _inFlight = request;
            _status = BlockStatus.Busy;
            Begin();
        }
        else
        {
            Complete(BlockStatus.Error);
        }
    }

    private void Complete(BlockStatus status)
    {
        _status = status;
        line.Pulse();
    }

    private record struct Request(uint Sector, uint Buffer, uint Command);
}
