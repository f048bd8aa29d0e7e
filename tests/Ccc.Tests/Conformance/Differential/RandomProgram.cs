using System.Text;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Conformance.Tests.Differential;

/// <summary>Part of a program. Any piece can be taken out, and what is left still comes to its end.</summary>
/// <param name="Wrap">Makes the piece's code from that of its body.</param>
/// <param name="BodyStandsAlone">Whether the body may take the place of the whole piece.</param>
internal sealed record Piece(Func<uint[], uint[]> Wrap, IReadOnlyList<Piece> Body, bool BodyStandsAlone = true)
{
    public static Piece Of(params uint[] code) => new(_ => code, []);

    public static uint[] Code(IEnumerable<Piece> pieces) =>
        [.. pieces.SelectMany(piece => piece.Wrap(Code(piece.Body)))];

    /// <summary>Each list that is one step simpler, the biggest steps first.</summary>
    public static IEnumerable<Piece[]> Simpler(IReadOnlyList<Piece> pieces)
    {
        for (var size = pieces.Count; size > 0; size /= 2)
        {
            for (var at = 0; at + size <= pieces.Count; at += size)
            {
                yield return [.. pieces.Take(at), .. pieces.Skip(at + size)];
            }
        }

        foreach (var (at, piece) in pieces.Index())
        {
            if (piece is { BodyStandsAlone: true, Body.Count: > 0 })
            {
                yield return [.. pieces.Take(at), .. piece.Body, .. pieces.Skip(at + 1)];
            }

            foreach (var body in Simpler(piece.Body))
            {
                yield return [.. pieces.Take(at), piece with { Body = body }, .. pieces.Skip(at + 1)];
            }
        }
    }
}

/// <summary>A generated program, and the state in which Programs/monitor.c starts it.</summary>
/// <param name="Start">Its offset in a page, which decides where it crosses into the next.</param>
/// <param name="Timer">Ticks between interrupts, or 0 for none.</param>
internal sealed record RandomProgram(
    int Seed,
    int Xlen,
    Privilege Mode,
    bool Paged,
    int Start,
    int Timer,
    int Fcsr,
    ulong[] X,
    ulong[] F,
    IReadOnlyList<Piece> Pieces)
{
    private const ulong CodeAddress = 0x8031_0000;

    public uint[] Code => Piece.Code(Pieces);

    /// <summary>What stands in for an instruction that is not needed: <c>nop</c>, or <c>c.nop</c>.</summary>
    public static uint NopFor(uint raw) => Instruction.LengthOf(raw) == 4 ? 0x13u : 0x01u;

    public string Listing()
    {
        var isa = IsaProfile.Full(Xlen);
        var text = new StringBuilder();
        text.AppendLine(null, $"RV{Xlen}, {Mode} mode, {(Paged ? "paged" : "bare")}, fcsr 0x{Fcsr:x}, timer {Timer}:");
        text.Append(Code.Any(raw => raw == NopFor(raw)) ? "  (addresses that are left out hold nops)\n" : "");
        var pc = CodeAddress + (ulong)Start;
        foreach (var raw in Code)
        {
            if (raw != NopFor(raw))
            {
                text.AppendLine(null, $"  {pc:x}: {raw,8:x}  {Disassembler.Format(raw, pc, isa)}{Sources(raw, isa)}");
            }

            pc += (ulong)Instruction.LengthOf(raw);
        }

        return text.ToString();
    }

    /// <summary>What the registers that an instruction reads held when the program began.</summary>
    private string Sources(uint raw, IsaProfile isa)
    {
        var read = new Emulator.Isa.Decoder(isa).Decode(raw);
        var integers = new[] { read.Rs1, read.Rs2 }.Where(n => n is not (0 or Generator.DataPointer))
            .Select(n => $"x{n}=0x{X[n] & isa.AddressMask:x}");
        var floats = new[] { read.Fs1, read.Fs2, read.Fs3 }.Where(_ => read.IsFloat)
            .Select(n => $"f{n}=0x{F[n]:x}");
        var sources = string.Join(' ', integers.Concat(floats).Distinct());
        return sources.Length == 0 ? "" : $"    # at the start, {sources}";
    }
}
