using Ccc.Emulator.Cpu;

namespace Ccc.Emulator.Devices;

/// <summary>Whether the guest has asked to halt or to restart. The first request to halt stands.</summary>
internal sealed class Power(Hart hart)
{
    private const int HighestExitCode = 255;

    /// <summary>From 0 to 255 once the guest has halted.</summary>
    public int? ExitCode { get; private set; }

    /// <summary>The test number that the guest reported through <c>tohost</c>.</summary>
    public long? FailedCase { get; private set; }

    public bool ResetRequested { get; private set; }

    public void Halt(long code)
    {
        // A process keeps only the low byte of its status, and a failure must not become success there.
        ExitCode ??= code != 0 && (byte)code == 0 ? HighestExitCode : (byte)code;
        hart.Yield();
    }

    public void Fail(long testCase)
    {
        if (ExitCode is null)
        {
            FailedCase = testCase;
            Halt(testCase);
        }
    }

    public void RequestReset()
    {
        ResetRequested = true;
        hart.Yield();
    }

    public void CopyFrom(Power other)
    {
        ExitCode = other.ExitCode;
        FailedCase = other.FailedCase;
        ResetRequested = other.ResetRequested;
    }
}
