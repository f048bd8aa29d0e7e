using System.Text;
using Ccc.Disk;
using Ccc.Disk.Storage;
using Ccc.Emulator;
using Ccc.Emulator.Isa;
using Ccc.Emulator.Loading;

namespace Ccc.Hosting;

/// <summary>
/// The programs and the disk that ship inside this assembly. The project file embeds them from src/guest.
/// Every run of ccc builds the disk, so the code on that path is plain loops, which the runtime compiles quickly.
/// </summary>
internal static class BundledSystem
{
    /// <summary>The name of the bundled kernel, and of its disk.</summary>
    public const string Name = "os";

    public const string FirmwareName = "default";

    private const string RootPrefix = "guest/rootfs";

    private static readonly Lazy<byte[]> Image = new(BuildImage);
    private static readonly Lazy<GuestImage?> Kernel = new(() => Load(Name, "kernel"));

    public static string[] Programs { get; } = [Name, "snake", "hello"];

    /// <summary>The bundled disk, which nothing may change.</summary>
    public static ReadOnlyMemory<byte> Disk => Image.Value;

    /// <summary>The bundled program <c>os</c>, <c>snake</c> or <c>hello</c>, or null for any other name.</summary>
    public static GuestImage? Program(string name) => name switch
    {
        Name => Kernel.Value,
        "snake" or "hello" => Load(name, name),
        _ => null,
    };

    /// <summary>Our SBI firmware, at the width of the ISA or the program. RV64 is the usual one.</summary>
    public static GuestImage FirmwareFor(MachineOptions options)
    {
        var xlen = options.Isa is { } isa ? IsaProfile.Parse(isa).Xlen
            : (options.Program is { } program ? Stage.WidthOf(program) : null) ?? 64;
        return Load("the default firmware", $"sbi{xlen}")!;
    }

    public static Medium FreshDisk() => MemoryMedium.CopyOnWrite(Disk);

    /// <summary>Lays files over a disk: all of them or, after a <see cref="DiskException"/>, none.</summary>
    public static void AddFiles(Medium disk, IEnumerable<(string Path, byte[] Bytes)> files)
    {
        // Opened only for the first file, because a disk that gets none need not hold a file system.
        FileSystem? system = null;
        foreach (var (path, bytes) in files)
        {
            system ??= FileSystem.Open(new MediumStore(disk));
            system.WriteFile(path, bytes);
        }

        system?.Commit();
    }

    /// <summary>Adds the whole system to a file system.</summary>
    public static void Install(FileSystem files)
    {
        var manifest = new StringReader(Encoding.UTF8.GetString(Read("guest/rootfs.txt")!));
        while (manifest.ReadLine() is { } line)
        {
            Apply(files, line);
        }

        // A build on Windows leaves backslashes in the names, and no build promises an order.
        var resources = typeof(BundledSystem).Assembly.GetManifestResourceNames();
        var names = Array.ConvertAll(resources, name => name.Replace('\\', '/'));
        Array.Sort(names, resources, StringComparer.Ordinal);
        for (var index = 0; index < names.Length; index++)
        {
            if (names[index].StartsWith(RootPrefix + "/", StringComparison.Ordinal))
            {
                files.WriteFile(names[index][RootPrefix.Length..], Read(resources[index]));
            }
        }
    }

    private static void Apply(FileSystem files, string line)
    {
        switch (line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            case [] or [['#', ..], ..]:
                break;
            case ["folder", var path, var mode]:
                files.CreateDirectory(path, Octal(mode));
                break;
            case ["device", var path, var mode, var major, var minor]:
                files.CreateDevice(path, Octal(mode), Convert.ToByte(major, 10), Convert.ToByte(minor, 10));
                break;
            case ["link", var path, var target]:
                files.CreateSymbolicLink(path, target);
                break;
            default:
                throw new InvalidDataException($"src/guest/rootfs.txt: cannot understand \"{line}\"");
        }
    }

    private static int Octal(string digits) => Convert.ToInt32(digits, 8);

    private static byte[] BuildImage()
    {
        // A large new array is untouched memory, so only the blocks written to it cost anything.
        var image = new byte[FileSystem.DefaultMiB << 20];
        var files = FileSystem.Format(new MemoryStore(image));
        Install(files);
        files.Commit();
        return image;
    }

    private static GuestImage? Load(string name, string file) =>
        Read($"guest/{file}.elf") is { } bytes ? new GuestImage(name, bytes) : null;

    private static byte[]? Read(string resource)
    {
        using var stream = typeof(BundledSystem).Assembly.GetManifestResourceStream(resource);
        if (stream is null)
        {
            return null;
        }

        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
