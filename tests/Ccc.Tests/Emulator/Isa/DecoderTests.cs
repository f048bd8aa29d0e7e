using System.Text.RegularExpressions;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Tests.Isa;

public sealed class DecoderTests
{
    [Theory]
    [InlineData(0x0070_0293, "addi x5, x0, 7")]
    [InlineData(0x0080_006F, "jal x0, 0x1008")]
    [InlineData(0xFE20_8EE3, "beq x1, x2, 0xffc")]
    [InlineData(0xFE11_2E23, "sw x1, -4(x2)")]
    [InlineData(0x3002_D0F3, "csrrwi x1, 0x300, 5")]
    [InlineData(0x0031_10D3, "fadd.s f1, f2, f3, rtz")]
    [InlineData(0x0000_4512, "c.lwsp x10, 4(x2)")]
    [InlineData(0xF011_00D3, "fli.s f1, 0.0000152587890625")]
    [InlineData(0xC281_10D3, "fcvtmod.w.d x1, f2, rtz")]
    [InlineData(0x0000_0000, ".half 0x0000")]
    [InlineData(0x0200_9093, ".word 0x02009093")]
    public void An_encoding_from_the_manual_is_spelled_out(uint raw, string text) =>
        Disassembler.Format(raw, pc: 0x1000, IsaProfile.Full(32)).Should().Be(text);

    [Theory]
    [InlineData(32)]
    [InlineData(64)]
    public void An_instruction_is_illegal_without_its_extension(int xlen)
    {
        var full = IsaProfile.Full(xlen);
        var bare = new Decoder(IsaProfile.Parse($"rv{xlen}i"));
        Extension[] implied = [Extension.I, Extension.Zicsr, Extension.Zifencei];

        foreach (var row in OpcodeTable.Rows.Where(row => row.IsIn(full)))
        {
            var isHint = row.Extension.IsHints && row.Needs is null;
            (bare.Decode(row.Match).Op != Op.Illegal).Should().Be(isHint || implied.Contains(row.Extension), row.Name);
        }
    }

    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [InlineData(32)]
    [InlineData(64)]
    public void The_gnu_assembler_turns_our_disassembly_back_into_the_same_bits(int xlen)
    {
        var gcc = Tool.Require("riscv64-unknown-elf-gcc", "gcc-riscv64-unknown-elf");
        var march = new IsaProfile(xlen, Extension.All.FindAll(extension => extension.InToolchain));

        ShouldAssembleBack(xlen, row => row.Extension.Whole.InToolchain, gcc, $"-march={march}");
    }

    // A row of Zimop stands for many mnemonics, and so is spelled as none of them.
    [SkippableTheory]
    [Trait("Category", "Oracle")]
    [InlineData(32)]
    [InlineData(64)]
    public void So_does_clang_with_the_extensions_that_are_too_new_for_it(int xlen)
    {
        var clang = Tool.Require("clang-19", "clang-19");
        string[] target = [$"--target=riscv{xlen}", $"-march=rv{xlen}g_zfa_zfh_zicond_zihintntl_svinval"];

        ShouldAssembleBack(
            xlen, row => !row.Extension.Whole.InToolchain && row.Extension != Extension.Zimop, clang, target);
    }

    private static void ShouldAssembleBack(int xlen, Func<Opcode, bool> knows, Tool assembler, params string[] target)
    {
        var objcopy = Tool.Require("riscv64-unknown-elf-objcopy", "gcc-riscv64-unknown-elf");
        using var folder = new TempFolder();
        var isa = IsaProfile.Full(xlen);
        var samples = Samples(isa, knows).ToList();
        var lines = samples.Select(raw => AssemblerLine(raw, isa));
        var source = folder.Write("all.s", $".option norvc\n{string.Join('\n', lines)}\n");

        string[] options = [.. target, xlen == 32 ? "-mabi=ilp32" : "-mabi=lp64", "-mno-relax", "-c"];
        assembler.Run([.. options, source, "-o", folder.PathOf("all.o")]).Error.Should().BeEmpty();
        objcopy.Run("-O", "binary", folder.PathOf("all.o"), folder.PathOf("all.bin"));

        var bytes = File.ReadAllBytes(folder.PathOf("all.bin"));
        samples.Should().HaveCountGreaterThan(400);
        samples.Select((_, n) => BitConverter.ToUInt32(bytes, 4 * n)).Should().Equal(samples);
    }

    /// <summary>Each 32-bit row with random operands, apart from bits that the disassembly does not show.</summary>
    private static IEnumerable<uint> Samples(IsaProfile isa, Func<Opcode, bool> wanted)
    {
        const uint AcquireAndRelease = 3 << 25;
        var random = new Random(isa.Xlen);
        var decoder = new Decoder(isa);
        return
            from row in OpcodeTable.Rows
            where row.IsIn(isa) && Instruction.LengthOf(row.Match) == 4 && row.Name is not ("fence" or "fence.i")

            // This assembler takes no rounding mode for a conversion that is always exact.
            where row.Name is not ("fcvt.d.s" or "fcvt.d.w" or "fcvt.d.wu" or "fcvt.s.h" or "fcvt.d.h")
            where wanted(row)
            let hidden = row.Kind is Kind.Lr or Kind.Sc or Kind.Amo ? AcquireAndRelease : 0
            from _ in Enumerable.Range(0, 20)
            let raw = row.Match | ((uint)random.NextInt64() & ~row.Mask & ~hidden)
            where decoder.Find(raw) == row && decoder.Decode(raw).Op != Op.Illegal
            select raw;
    }

    private static string AssemblerLine(uint raw, IsaProfile isa)
    {
        const long Pc = 0x1000_0000;
        var row = new Decoder(isa).Find(raw)!;
        var text = Disassembler.Format(raw, Pc, isa);
        return row.Format is Format.B or Format.J
            ? Regex.Replace(text, "0x.*", target => $".+({Convert.ToInt64(target.Value, 16) - Pc})")
            : text;
    }
}
