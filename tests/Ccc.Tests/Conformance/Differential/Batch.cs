using System.Runtime.InteropServices;
using Ccc.Emulator.Isa;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>Something that runs a batch under the monitor, and gives back what the monitor printed.</summary>
/// <param name="CountsExactly">Whether its minstret can be compared with ours.</param>
internal sealed record Runner(string Name, Func<int, byte[], byte[]> Run, bool CountsExactly = true);

/// <summary>Many programs of one width in a single run. The formats are those of Programs/monitor.c.</summary>
internal static class Batch
{
    /// <summary>The words that the monitor prints for each program.</summary>
    public static readonly string[] Fields =
    [
        .. Enumerable.Range(0, 32).Select(n => $"x{n}"),
        .. Enumerable.Range(0, 32).Select(n => $"f{n}"),
        "fcsr", "hash of memory", "traps taken", "last mcause", "last mepc", "last mtval", "hash of traps", "minstret",
    ];

    private const ulong Address = 0x8100_0000;
    private const uint EndOfProgram = 0x0B;

    // A program takes some 1,000 bytes of the batch, and far less than this much time for each.
    private const long TimePerByte = 30_000;

    public static Runner Interpreter { get; } = Ours(nameof(EngineKind.Interpreter));

    public static Runner Jit { get; } = Ours(nameof(EngineKind.Jit));

    public static Runner Profiled { get; } = Ours(Guest.Profiled);

    public static Runner Qemu { get; } = new("QEMU", RunOnQemu, CountsExactly: false);

    public static Runner Ours(string engine, string? isa = null) => new($"{engine} {isa}".Trim(), (xlen, batch) =>
    {
        var options = Guest.Options(Guest.Program("monitor", xlen));
        using var machine = Guest.Boot(options with { Isa = isa ?? IsaProfile.Full(xlen).ToString() }, engine);
        machine.Ram.Write(Address, batch);
        return Guest.Run(machine, batch.Length * TimePerByte).Bytes;
    });

    /// <summary>The state that each program left. The list is short if one of them never ended.</summary>
    public static ulong[][] Run(Runner runner, IReadOnlyList<RandomProgram> programs)
    {
        var output = runner.Run(programs[0].Xlen, Serialize(programs));
        var words = MemoryMarshal.Cast<byte, ulong>(output).ToArray();
        return [.. words.Chunk(Fields.Length).Where(state => state.Length == Fields.Length)];
    }

    private static byte[] Serialize(IEnumerable<RandomProgram> programs)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        foreach (var program in programs)
        {
            var code = Encode.Bytes([.. program.Code, EndOfProgram]);
            Array.Resize(ref code, (code.Length + 7) & -8);
            int[] header =
                [code.Length, program.Start, (int)program.Mode, program.Paged ? 1 : 0, program.Fcsr, program.Timer];
            Array.ForEach(header, writer.Write);
            Array.ForEach([.. program.X, .. program.F], writer.Write);
            writer.Write(code);
        }

        writer.Write(0);
        return stream.ToArray();
    }

    private static byte[] RunOnQemu(int xlen, byte[] batch)
    {
        using var folder = new TempFolder();
        var file = folder.Write("batch", batch).Replace(",", ",,", StringComparison.Ordinal);
        var loader = $"loader,file={file},addr=0x{Address:x},force-raw=on";
        var qemu = new Qemu(xlen) { Processor = Tests.Qemu.OptionalExtensions };
        var result = qemu.Run(Guest.Program("monitor", xlen), "-device", loader);
        result.ExitCode.Should().Be(0, "QEMU said {0}", result.Error);
        return result.Bytes;
    }
}
