namespace Ccc.Conformance.Tests;

/// <summary>QEMU's virt board, which has our UART, CLINT, PLIC, finisher and RAM at the same addresses.</summary>
internal sealed class Qemu(int xlen)
{
    /// <summary>Turns on those of our extensions that QEMU 7.2 has, but not by default.</summary>
    public const string OptionalExtensions =
        ",Zfh=true,Zfhmin=true,zbkb=true,zbkc=true,zbkx=true,svinval=true,svnapot=true,svpbmt=true";

    private readonly Tool _tool = Tool.Require($"qemu-system-riscv{xlen}", "qemu-system-misc");

    /// <summary>Properties to add to the processor, as in <c>,c=false</c>.</summary>
    public string Processor { get; init; } = "";

    public string Bios { get; init; } = "none";

    public string Version => _tool.Run("--version").Output;

    /// <summary>The UART goes to a file, because QEMU drops bytes that a full pipe will not take.</summary>
    public ToolResult Run(string elf, params string[] options)
    {
        using var folder = new TempFolder();
        var uart = folder.Write("uart", "");
        var result = _tool.Run(
        [
            "-M", "virt", "-cpu", $"rv{xlen},h=false,debug=false{Processor}", "-bios", Bios, "-display", "none",
            "-monitor", "none", "-serial", $"file:{uart}", "-nic", "none", "-kernel", elf, .. options,
        ]);
        return result with { Bytes = File.ReadAllBytes(uart) };
    }
}
