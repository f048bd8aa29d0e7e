namespace Ccc.Emulator.Devices;

/// <summary>Whether the guest has asked to halt or to restart. The first request to halt stands.</summary>
internal sealed class Power(Timeline timeline) : Device
{
    private const int HighestExitCode = 255;

    private int? _exitCode;
    private long? _failedCase;
    private bool _resetRequested;
    private bool _isAborted;

    /// <summary>From 0 to 255 once the guest has halted.</summary>
    public int? ExitCode => _exitCode;

    /// <summary>The test number that the guest reported through <c>tohost</c>.</summary>
    public long? FailedCase => _failedCase;

    public bool ResetRequested => _resetRequested;

    /// <summary>Whether the halt was ours and not the guest's. Some device's advice then says why.</summary>
    public bool IsAborted => _isAborted;

    public void Abort()
    {
        _isAborted = _exitCode is null;
        Halt(1);
    }

    public void Halt(long code)
    {
        // A process keeps only the low byte of its status, and a failure must not become success there.
        _exitCode ??= code != 0 && (byte)code == 0 ? HighestExitCode : (byte)code;
        timeline.EndTurn();
    }

    public void Fail(long testCase)
    {
        if (_exitCode is null)
        {
            _failedCase = testCase;
            Halt(testCase);
        }
    }

    public void RequestReset()
    {
        _resetRequested = true;
        timeline.EndTurn();
    }

    public override void ListState(Snapshot state) =>
        state.Field(ref _exitCode).Field(ref _failedCase).Field(ref _resetRequested).Field(ref _isAborted);
}
