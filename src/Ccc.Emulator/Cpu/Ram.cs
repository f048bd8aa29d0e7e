using System.Runtime.CompilerServices;
using Ccc.Emulator.Cpu.Memory;

namespace Ccc.Emulator.Cpu;

/// <summary>
/// Guest memory. A page is zeroed when it is first touched, so a machine pays only for what it uses. Every pointer
/// comes from <see cref="Pointer"/>, whose look-up in a managed array is the bounds check, and stays in its page.
/// </summary>
internal sealed unsafe class Ram : IDisposable
{
    public const ulong Base = 0x8000_0000;

    private const ulong SpareSize = 128 << 20;
    private static readonly Spares<byte> Used = new(capacity: Environment.ProcessorCount);

    private readonly byte* _bytes;
    private readonly bool[] _touched;
    private readonly HugePages _hugePages;
    private NativeBlock<byte>? _block;

    public Ram(ulong size)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Page.Offset(size), 0);
        Size = size;

        // Guest pages line up with the host's, so that one never costs two.
        _block = (size == SpareSize ? Used.Take() : null) ?? new NativeBlock<byte>(size + Page.Size, zeroed: false);
        _bytes = (byte*)Page.Start((ulong)_block.Pointer + Page.OffsetMask);
        _touched = new bool[PageCount];
        Pages = new PageTracker(PageCount);
        _hugePages = new HugePages((ulong)_bytes, size);
        if (size > SpareSize)
        {
            _hugePages.RefuseUnasked();
        }
    }

    public PageTracker Pages { get; }

    public ulong Size { get; }

    /// <summary>What turns an address into the host's. It is good only for a page that has been touched.</summary>
    public nint HostOffset => (nint)((ulong)_bytes - Base);

    public int PageCount => (int)(Size >> Page.Shift);

    public static int PageIndex(ulong address) => checked((int)((address - Base) >> Page.Shift));

    public static ulong PageAddress(int index) => Base + ((ulong)index << Page.Shift);

    /// <summary>A page that is not holds only zeros.</summary>
    public bool IsTouched(int page) => _touched[page];

    public bool Contains(ulong address, ulong length) =>
        address >= Base && length <= Size && address - Base <= Size - length;

    public byte* Pointer(ulong address)
    {
        ObjectDisposedException.ThrowIf(_block is null, this);
        ref var touched = ref _touched[PageIndex(address)];
        if (!touched)
        {
            _hugePages.NoteTouch(address - Base);
            Unsafe.InitBlock(_bytes + Page.Start(address - Base), 0, Page.Size);
            touched = true;
        }

        return _bytes + (address - Base);
    }

    public ulong AddressOf(byte* pointer) => Base + (nuint)(pointer - _bytes);

    /// <summary>The bytes of a range, as far as the end of its first page.</summary>
    public ReadOnlySpan<byte> View(ulong address, int length) => new(Pointer(address), Page.Portion(address, length));

    public void Read(ulong address, Span<byte> destination)
    {
        while (!destination.IsEmpty)
        {
            var part = View(address, destination.Length);
            part.CopyTo(destination);
            destination = destination[part.Length..];
            address += (ulong)part.Length;
        }
    }

    public void Write(ulong address, ReadOnlySpan<byte> source)
    {
        while (!source.IsEmpty)
        {
            var part = Writable(address, source.Length);
            source[..part.Length].CopyTo(part);
            source = source[part.Length..];
            address += (ulong)part.Length;
        }
    }

    /// <summary>Reads a little-endian value of up to eight bytes.</summary>
    public ulong Load(ulong address, int size)
    {
        if (Page.Offset(address) <= Page.Size - sizeof(ulong))
        {
            return Alu.Unsigned(*(long*)Pointer(address), 8 * size);
        }

        var value = 0UL;
        Read(address, new Span<byte>(&value, sizeof(ulong))[..size]);
        return value;
    }

    public void Store(ulong address, int size, ulong value) =>
        Write(address, new Span<byte>(&value, sizeof(ulong))[..size]);

    public void Clear(ulong address, ulong length)
    {
        for (var end = address + length; address < end; address = Page.Start(address) + Page.Size)
        {
            if (_touched[PageIndex(address)])
            {
                Writable(address, (int)Math.Min(end - address, Page.Size)).Clear();
            }
        }
    }

    public void CopyFrom(Ram other)
    {
        for (var page = 0; page < _touched.Length; page++)
        {
            var address = PageAddress(page);
            if (other._touched[page])
            {
                Write(address, other.View(address, Page.Size));
            }
            else if (_touched[page])
            {
                Clear(address, Page.Size);
            }
        }
    }

    public void Dispose()
    {
        // The memory of a guest that was worth huge pages is too much to keep.
        if (_block is not null && Size == SpareSize && !_hugePages.HasStarted)
        {
            Used.Give(_block);
        }
        else
        {
            _block?.Dispose();
        }

        _block = null;
    }

    private Span<byte> Writable(ulong address, int length)
    {
        length = Page.Portion(address, length);
        Pages.BeforeWrite(address, length);
        return new Span<byte>(Pointer(address), length);
    }
}
