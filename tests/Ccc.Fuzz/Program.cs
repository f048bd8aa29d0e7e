using SharpFuzz;

namespace Ccc.Fuzz;

/// <summary>What AFL++ runs. Outside it, <c>Ccc.Fuzz READER FILE</c> reads the file once and shows any fault.</summary>
internal static class Program
{
    // The processor is fuzzed by the differential tests. Here, counting its branches would only slow the loader.
    private static readonly string[] NotReaders = ["Ccc.Emulator.Cpu.", "Ccc.Emulator.Engines."];

    private static readonly Dictionary<string, Action<string>> Readers = new()
    {
        ["elf"] = ElfTarget.Read,
        ["script"] = ScriptTarget.Read,
        ["golden"] = GoldenTarget.Read,
        ["ext2"] = Ext2Target.Read,
    };

    private static int Main(string[] arguments)
    {
        switch (arguments)
        {
            case ["instrument", .. var assemblies]:
                Array.ForEach(assemblies, assembly => Fuzzer.Instrument(assembly, IsReader, Options.Value));
                return 0;
            case ["pack", var image, var seed]:
                File.WriteAllBytes(seed, PackedImage.Pack(File.ReadAllBytes(image)));
                return 0;
            case ["unpack", var seed, var image]:
                File.WriteAllBytes(image, PackedImage.Unpack(File.ReadAllBytes(seed)));
                return 0;
            case [var name, var path] when Readers.TryGetValue(name, out var read):
                Fuzzer.OutOfProcess.Run((Stream _) => read(path));
                return 0;
            default:
                Console.Error.WriteLine(
                    $"usage: Ccc.Fuzz {string.Join('|', Readers.Keys)} FILE\n"
                    + "       Ccc.Fuzz instrument ASSEMBLY...\n"
                    + "       Ccc.Fuzz pack IMAGE FILE | unpack FILE IMAGE");
                return 2;
        }
    }

    private static bool IsReader(string type) =>
        !Array.Exists(NotReaders, prefix => type.StartsWith(prefix, StringComparison.Ordinal));
}
