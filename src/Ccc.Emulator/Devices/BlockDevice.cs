using Ccc.Emulator.Boards;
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
internal sealed class BlockDevice(Timeline timeline, Ram ram, InterruptLine line, Drive drive)
    : WordDevice(MemoryMap.Block)
{
    public const int SectorSize = 4096;

    private const uint SectorRegister = 0x0;
    private const uint BufferRegister = 0x4;
    private const uint CommandRegister = 0x8;
    private const uint StatusRegister = 0xC;

    private const uint ResetCommand = 0;
    private const uint ReadCommand = 1;
    private const uint WriteCommand = 2;

    private const long TimeToUse = Machine.InstructionsPerSecond / 10;

    private Request _registers;
    private Request _inFlight;
    private long? _due;
    private long? _probedAt;
    private bool _wasWritten;
    private BlockStatus _status = drive.Medium is null ? BlockStatus.NoMedia : BlockStatus.Ready;

    public override long? NextEvent => _due;

    public override void RunEvent()
    {
        _due = null;
        var (sector, buffer, command) = _inFlight;
        var write = command == WriteCommand;
        drive.Report(write, sector, buffer);
        if (drive.Medium is not { } medium)
        {
            Complete(BlockStatus.NoMedia);
            return;
        }

        // The register holds 32 bits, so a buffer that crosses 4 GiB wraps, however much RAM there is.
        var valid = sector < medium.Length / SectorSize
            && buffer <= uint.MaxValue - (SectorSize - 1)
            && ram.Contains(buffer, SectorSize);
        var moved = valid && drive.Transfer(write, (long)sector * SectorSize, buffer, SectorSize);
        Complete(moved ? BlockStatus.Ready : BlockStatus.Error);
    }

    // The first register is where a kernel for QEMU looks for virtio's magic number.
    public override string? Advice(bool hasFailed) =>
        _probedAt is { } time && !_wasWritten && drive.Medium is not null
        && (hasFailed || timeline.Now > time + TimeToUse)
            ? "the guest looked for a virtio disk, which this board lacks. Add the setting board virt (--board virt)"
            : null;

    public override void ListState(Snapshot state) => state.Field(ref _registers).Field(ref _inFlight)
        .Field(ref _due).Field(ref _status).Field(ref _probedAt).Field(ref _wasWritten);

    protected override uint Read(uint offset, uint lanes)
    {
        _probedAt ??= offset == SectorRegister ? timeline.Now : null;
        return offset switch
        {
            SectorRegister => _registers.Sector,
            BufferRegister => _registers.Buffer,
            StatusRegister => (uint)_status,
            _ => 0,
        };
    }

    protected override void Write(uint offset, uint value, uint lanes)
    {
        _wasWritten = true;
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

    private void Start(Request request)
    {
        if (request.Command == ResetCommand)
        {
            _due = null;
            Complete(BlockStatus.Ready);
            return;
        }

        // A driver that does not wait for Busy to end loses nothing.
        if (_due is not null)
        {
            RunEvent();
        }

        if (request.Command is ReadCommand or WriteCommand)
        {
            _inFlight = request;
            _status = BlockStatus.Busy;
            _due = timeline.Schedule(drive.LatencyAt(timeline.Now));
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
