using Ccc.Emulator;

namespace Ccc.Cli;

/// <summary>
/// Most of starting is the runtime loading our types and its own compiler. A throwaway machine has another core do
/// that while the command line is parsed. No real machine can tell that it ran.
/// </summary>
internal static class WarmUp
{
    private const int Instructions = 60;

    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Run) { IsBackground = true }.Start();
        }
    }

    private static void Run()
    {
        using var machine = new Machine(
            new MachineOptions { Program = BundledSystem.Program("hello"), MemoryMiB = 4, Engine = EngineKind.Jit });
        machine.Run(Instructions);
    }
}
