using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>Looks ahead at guest code, without any effect that the guest could see.</summary>
internal sealed class CodeReader(IsaProfile isa, CodeCache code)
{
    private readonly Decoder _decoder = new(isa);

    public ulong Offset(ulong pc, int distance) => (pc + (ulong)distance) & isa.AddressMask;

    /// <summary>
    /// The interpreter keeps no record of an instruction in the last halfword, so assume that it ran.
    /// </summary>
    public bool HasRun(ulong pc) => code.PageAt(pc, lookingAhead: true) is { } page
        && (page.HasRun(Page.Offset(pc)) || Page.Offset(pc) == Page.Size - 2);

    public Instruction? Read(ulong pc)
    {
        var raw = 0u;
        for (var offset = 0; offset < Instruction.LengthOf(raw); offset += 2)
        {
            var address = Offset(pc, offset);
            if (code.PageAt(address, lookingAhead: true) is not { } page || !page.MayCompile(Page.Offset(address), 2))
            {
                return null;
            }

            raw |= (uint)BitConverter.ToUInt16(page.Bytes[Page.Offset(address)..]) << (8 * offset);
        }

        return _decoder.Decode(raw);
    }

    /// <summary>The bytes of these blocks, in as few runs as the pages allow.</summary>
    public List<SourcePage> SourceOf(List<Block> blocks)
    {
        var halfwords = new Dictionary<ulong, Block>();
        foreach (var block in blocks)
        {
            foreach (var step in block.Steps)
            {
                for (var offset = 0; offset < step.Length; offset += 2)
                {
                    halfwords[Offset(step.Pc, offset)] = block;
                }
            }
        }

        var pages = new List<SourcePage>();
        foreach (var start in halfwords.Keys)
        {
            if (Page.Offset(start) == 0 || !halfwords.ContainsKey(start - 2))
            {
                var end = start + 2;
                while (Page.Offset(end) != 0 && halfwords.ContainsKey(end))
                {
                    end += 2;
                }

                var source = pages.Find(page => page.Address == Page.Start(start));
                if (source is null)
                {
                    pages.Add(source = new SourcePage(Page.Start(start), Runs: []));
                }

                var bytes = code.PageAt(start, lookingAhead: true)!.Bytes.Slice(Page.Offset(start), (int)(end - start));
                source.Runs.Add(new SourceRun(Page.Offset(start), bytes.ToArray()));
            }
        }

        return pages;
    }
}
