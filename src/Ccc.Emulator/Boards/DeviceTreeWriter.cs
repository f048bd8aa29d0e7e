using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace Ccc.Emulator.Boards;

/// <summary>Writes a flattened device tree (Devicetree Specification 0.4, chapter 5), which is big-endian.</summary>
internal sealed class DeviceTreeWriter
{
    public const uint Magic = 0xD00D_FEED;
    public const uint Version = 17;
    private const uint LastCompatibleVersion = 16;
    private const uint HeaderSize = 40;
    private const uint EmptyReservationMapSize = 16;
    public const uint BeginNodeToken = 1;
    public const uint EndNodeToken = 2;
    public const uint PropertyToken = 3;
    private const uint EndToken = 9;

    private readonly ArrayBufferWriter<byte> _structure = new();
    private readonly ArrayBufferWriter<byte> _reservations = new();
    private readonly ArrayBufferWriter<byte> _names = new();
    private readonly Dictionary<string, int> _nameOffsets = [];

    /// <summary>Adds an entry, an address and a size, to the memory reservation block.</summary>
    public void Reserve(ReadOnlySpan<byte> entry) => _reservations.Write(entry);

    public void Begin(string name)
    {
        Put(_structure, BeginNodeToken);
        PutPadded(Terminated(name));
    }

    public void Begin(string name, Window window)
    {
        Begin($"{name}@{window.Base:x}");
        WideCells("reg", window.Base, window.Size);
    }

    public void End() => Put(_structure, EndNodeToken);

    public void Flag(string name) => Property(name, []);

    public void Text(string name, params string[] values) => Property(name, Terminated(string.Join('\0', values)));

    public void Cells(string name, params ReadOnlySpan<uint> values)
    {
        var cells = new ArrayBufferWriter<byte>();
        Put(cells, values);
        Property(name, cells.WrittenSpan);
    }

    /// <summary>A property whose values take two cells each.</summary>
    public void WideCells(string name, params ReadOnlySpan<ulong> values)
    {
        var cells = new ArrayBufferWriter<byte>();
        foreach (var value in values)
        {
            Put(cells, (uint)(value >> 32), (uint)value);
        }

        Property(name, cells.WrittenSpan);
    }

    public byte[] Finish()
    {
        Put(_structure, EndToken);
        var structureOffset = HeaderSize + (uint)_reservations.WrittenCount + EmptyReservationMapSize;
        const uint bootHart = 0;
        var structureSize = (uint)_structure.WrittenCount;
        var namesSize = (uint)_names.WrittenCount;
        var namesOffset = structureOffset + structureSize;

        var blob = new ArrayBufferWriter<byte>();
        Put(blob, Magic, namesOffset + namesSize, structureOffset, namesOffset, HeaderSize);
        Put(blob, Version, LastCompatibleVersion, bootHart, namesSize, structureSize);
        blob.Write(_reservations.WrittenSpan);
        blob.Write(new byte[EmptyReservationMapSize]);
        blob.Write(_structure.WrittenSpan);
        blob.Write(_names.WrittenSpan);
        return blob.WrittenSpan.ToArray();
    }

    public void Property(string name, ReadOnlySpan<byte> value)
    {
        if (_nameOffsets.TryAdd(name, _names.WrittenCount))
        {
            _names.Write(Terminated(name));
        }

        Put(_structure, PropertyToken, (uint)value.Length, (uint)_nameOffsets[name]);
        PutPadded(value);
    }

    private void PutPadded(ReadOnlySpan<byte> bytes)
    {
        _structure.Write(bytes);
        _structure.Write(new byte[-bytes.Length & 3]);
    }

    private static byte[] Terminated(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private static void Put(ArrayBufferWriter<byte> block, params ReadOnlySpan<uint> words)
    {
        foreach (var word in words)
        {
            BinaryPrimitives.WriteUInt32BigEndian(block.GetSpan(sizeof(uint)), word);
            block.Advance(sizeof(uint));
        }
    }
}
