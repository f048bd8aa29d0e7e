using Ccc.Emulator.Boards;

namespace Ccc.Emulator.Devices;

/// <summary>
/// The Goldfish real-time clock of QEMU's virt board: nanoseconds since 1970, and an alarm. It starts from a fixed
/// date at each reset. Reading the low half of the time latches the high half, and writing the alarm's arms it.
/// </summary>
internal sealed class GoldfishClock(Timeline timeline, InterruptLine line) : WordDevice(MemoryMap.Clock)
{
    /// <summary>2026-01-01 00:00 UTC.</summary>
    public const long EpochSeconds = 1_767_225_600;

    private const ulong NanosecondsPerSecond = 1_000_000_000;
    private const ulong NanosecondsPerInstruction = NanosecondsPerSecond / Machine.InstructionsPerSecond;

    private const uint TimeLow = 0x00;
    private const uint TimeHigh = 0x04;
    private const uint AlarmLow = 0x08;
    private const uint AlarmHigh = 0x0C;
    private const uint InterruptEnabled = 0x10;
    private const uint ClearAlarm = 0x14;
    private const uint AlarmStatus = 0x18;
    private const uint ClearInterrupt = 0x1C;

    private State _state = new() { Offset = EpochSeconds * NanosecondsPerSecond };

    public override long? NextEvent => _state.Due;

    public override bool IsBusy => false;

    private ulong Nanoseconds => _state.Offset + ((ulong)timeline.Now * NanosecondsPerInstruction);

    public override void RunEvent()
    {
        (_state.Due, _state.HasRung) = (null, true);
        line.SetLevel(_state.IsEnabled);
    }

    public override void ListState(Snapshot state) => state.Field(ref _state);

    public override void Describe(DeviceTreeWriter tree)
    {
        tree.Begin("rtc", Window);
        tree.Text("compatible", "google,goldfish-rtc");
        line.Describe(tree);
        tree.End();
    }

    protected override uint Read(uint offset, uint lanes)
    {
        _state.LatchedHigh = offset == TimeLow ? Half(Nanoseconds, TimeHigh) : _state.LatchedHigh;
        return offset switch
        {
            TimeLow => (uint)Nanoseconds,
            TimeHigh => _state.LatchedHigh,
            AlarmLow or AlarmHigh => Half(_state.Alarm, offset),
            InterruptEnabled => _state.IsEnabled ? 1u : 0u,
            AlarmStatus => _state.Due is null ? 0u : 1u,
            _ => 0,
        };
    }

    protected override void Write(uint offset, uint value, uint lanes)
    {
        switch (offset)
        {
            case TimeLow or TimeHigh:
                _state.Offset += MergeHalf(Nanoseconds, offset, value, lanes) - Nanoseconds;
                break;
            case AlarmHigh:
                _state.Alarm = MergeHalf(_state.Alarm, offset, value, lanes);
                break;
            case AlarmLow:
                _state.Alarm = MergeHalf(_state.Alarm, offset, value, lanes);
                var wait = _state.Alarm > Nanoseconds ? _state.Alarm - Nanoseconds : 0;
                _state.Due = timeline.Schedule((long)(wait / NanosecondsPerInstruction));
                break;
            case InterruptEnabled:
                _state.IsEnabled = (value & 1) != 0;
                break;
            case ClearAlarm:
                _state.Due = null;
                break;
            case ClearInterrupt:
                _state.HasRung = false;
                break;
        }

        line.SetLevel(_state.HasRung && _state.IsEnabled);
    }

    private record struct State(ulong Offset, uint LatchedHigh, ulong Alarm, long? Due, bool IsEnabled, bool HasRung);
}
