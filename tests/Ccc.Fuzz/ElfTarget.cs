using Ccc.Emulator;

namespace Ccc.Fuzz;

/// <summary>Loads a file as a program and as firmware, and looks up what a failure's report would.</summary>
internal static class ElfTarget
{
    private const int MemoryMiB = 8;

    public static void Read(string path)
    {
        var image = GuestImage.FromFile(path);
        var firmware = new GuestImage("firmware", new byte[sizeof(uint)]);
        Load(path, new MachineOptions { Program = image });
        Load(path, new MachineOptions { Board = BoardKind.Virt, Bios = image });
        Load(path, new MachineOptions { Board = BoardKind.Virt, Bios = firmware, Program = image });
    }

    private static void Load(string path, MachineOptions options) => Check.ReadsOrRefuses<LoadException>(path, () =>
    {
        using var machine = new Machine(options with { MemoryMiB = MemoryMiB, Engine = EngineKind.Interpreter });
        Check.That(machine.Ram.Contains(machine.Pc, sizeof(ushort)), "the first instruction is in RAM");
        _ = machine.SymbolAt(machine.Pc);
        _ = Emulator.Failures.Diagnosis.Of(machine);
        _ = machine.Sources.Files.Sum(file => file.Lines().Count + file.Functions().Count);
        _ = machine.Signature();
    });
}
