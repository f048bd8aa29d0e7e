using System.Buffers.Binary;
using System.Text;
using Ccc.Emulator.Boards;

namespace Ccc.Emulator.Loading;

/// <summary>
/// A user's flattened device tree (Devicetree Specification 0.4, chapter 5). It is read whole and written again, which
/// finds any damage, and lets the command line and the initrd into <c>/chosen</c>.
/// </summary>
internal sealed class DeviceTreeFile(GuestImage image)
{
    private const int LargestSize = 1 << 20;
    private const int LongestName = 256;
    private const int ReservationSize = 16;
    private const uint NopToken = 4;

    private ReadOnlyMemory<byte> _bytes = image.Bytes;

    public byte[] Rewrite(string? commandLine, Window? initrd)
    {
        Require(Word(0) == DeviceTreeWriter.Magic, "not a device tree blob; compile its source with dtc -O dtb");
        Require(Word(4) <= LargestSize, $"the device tree is larger than the limit of {LargestSize >> 20} MiB");
        _bytes = _bytes[..Slice(0, Word(4)).Length];
        Require(Word(24) <= DeviceTreeWriter.Version, "the device tree's version is unknown");

        var tree = new DeviceTreeWriter();
        for (long entry = Word(16); Slice(entry, ReservationSize).ContainsAnyExcept((byte)0); entry += ReservationSize)
        {
            tree.Reserve(Slice(entry, ReservationSize));
        }

        CopyNodes(tree, commandLine, initrd);
        return tree.Finish();
    }

    private void CopyNodes(DeviceTreeWriter tree, string? commandLine, Window? initrd)
    {
        var path = new Stack<string>();
        var hasChosen = false;
        long offset = Word(8);
        do
        {
            var token = Word(offset);
            offset += sizeof(uint);
            if (token == DeviceTreeWriter.BeginNodeToken)
            {
                path.Push(Name(offset));
                offset += Padded(path.Peek().Length + 1);
                tree.Begin(path.Peek());
                if (IsInChosen())
                {
                    hasChosen = true;
                    tree.AddBootData(commandLine, initrd);
                }
            }
            else if (token == DeviceTreeWriter.PropertyToken && path.Count > 0)
            {
                var value = Slice(offset + (2 * sizeof(uint)), Word(offset));
                var name = Name((long)Word(12) + Word(offset + sizeof(uint)));
                offset += (2 * sizeof(uint)) + Padded(value.Length);
                if (!IsInChosen() || !IsReplaced(name))
                {
                    tree.Property(name, value);
                }
            }
            else if (token == DeviceTreeWriter.EndNodeToken && path.Count > 0)
            {
                if (path.Count == 1 && !hasChosen && (commandLine is not null || initrd is not null))
                {
                    tree.Begin("chosen");
                    tree.AddBootData(commandLine, initrd);
                    tree.End();
                }

                path.Pop();
                tree.End();
            }
            else
            {
                Require(token == NopToken && path.Count > 0, $"the device tree is damaged at byte {offset - 4}");
            }
        }
        while (path.Count > 0);

        bool IsInChosen() => path.Count == 2 && path.Peek() == "chosen";

        bool IsReplaced(string name) => name == "bootargs"
            ? commandLine is not null
            : name is "linux,initrd-start" or "linux,initrd-end" && initrd is not null;
    }

    private static int Padded(int length) => (length + 3) & ~3;

    private uint Word(long offset) => BinaryPrimitives.ReadUInt32BigEndian(Slice(offset, sizeof(uint)));

    private string Name(long offset)
    {
        var bytes = Slice(offset, Math.Clamp(_bytes.Length - offset, 1, LongestName));
        var length = bytes.IndexOf((byte)0);
        Require(length >= 0 && Ascii.IsValid(bytes[..length]), $"the device tree has a damaged name at byte {offset}");
        return Encoding.ASCII.GetString(bytes[..length]);
    }

    private ReadOnlySpan<byte> Slice(long offset, long length)
    {
        Require(offset + length <= _bytes.Length, $"the device tree is cut short: it ends at byte {_bytes.Length}");
        return _bytes.Span.Slice((int)offset, (int)length);
    }

    private void Require(bool condition, string cause)
    {
        if (!condition)
        {
            throw new LoadException(image.Name, cause);
        }
    }
}
