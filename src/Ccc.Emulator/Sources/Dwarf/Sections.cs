using System.IO.Compression;
using Ccc.Emulator.Loading;

namespace Ccc.Emulator.Sources.Dwarf;

/// <summary>
/// The debug sections of one ELF file, and the work that may be spent on them. Tables can point at each other, so
/// without a limit a small file could take for ever, or all the host's memory, to read.
/// </summary>
internal sealed class Sections(ElfFile elf)
{
    private const int MostUnpackedBytes = 512 << 20;
    private const uint Zlib = 1;

    /// <summary>What it costs to keep something, where reading a value costs 1.</summary>
    public const int CostToKeep = 16;

    private readonly ElfSection[] _all = elf.AllSections();
    private readonly Dictionary<string, Cursor> _opened = [];
    private long _unpackedBytes;
    private long _workLeft = Math.Min((1 << 20) + (64L * elf.Length), 1 << 28);

    public int AddressSize => elf.Xlen / 8;

    /// <summary>Whether some of what has been asked for could not be read.</summary>
    public bool HasLoss { get; private set; }

    /// <summary>A cursor in a section. One that is missing or cannot be unpacked is empty.</summary>
    public Cursor Open(string name, ulong offset = 0)
    {
        if (!_opened.TryGetValue(name, out var start))
        {
            var section = Array.Find(_all, each => each.Name == name);
            _opened[name] = start = new Cursor(section is { IsCompressed: true } ? Unpack(section.Bytes)
                : section?.Bytes ?? default);
            HasLoss |= section is { IsCompressed: true } && start.AtEnd;
        }

        return start.At(offset);
    }

    public ulong AddressOf(string name) => Array.Find(_all, each => each.Name == name)?.Address ?? 0;

    public void Spend(int work = 1)
    {
        if ((_workLeft -= work) < 0)
        {
            throw Cursor.Damaged();
        }
    }

    public void Keep<T>(List<T> list, T item)
    {
        Spend(CostToKeep);
        list.Add(item);
    }

    /// <summary>Pays for the memory that a name takes.</summary>
    public string Keep(string text)
    {
        Spend(text.Length);
        return text;
    }

    /// <summary>Reads as far as any damage. What was read before it stands.</summary>
    public void Tolerate(Action read)
    {
        try
        {
            read();
        }
        catch (InvalidDataException)
        {
            // Less detail is better than a report that fails.
            HasLoss = true;
        }
    }

    private ReadOnlyMemory<byte> Unpack(ReadOnlyMemory<byte> packed)
    {
        try
        {
            var header = new Cursor(packed);
            var kind = (uint)header.Number(AddressSize);
            var size = header.Number(AddressSize);
            header.Skip((ulong)AddressSize); // ch_addralign
            if (kind != Zlib || size > (ulong)(MostUnpackedBytes - _unpackedBytes))
            {
                return default;
            }

            _unpackedBytes += (long)size;
            var bytes = new byte[size];
            var source = new MemoryStream(packed[header.Position..].ToArray());
            using var stream = new ZLibStream(source, CompressionMode.Decompress);
            return bytes.AsMemory(0, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return default;
        }
    }
}
