using Ccc.Disk;
using Ccc.Emulator;
using Ccc.Testing.Guest;

namespace Ccc.Testing.Sessions;

/// <summary>Finds a session's program and disk. Writes to the disk stay in memory, so no file is changed.</summary>
internal static class MachineSetup
{
    /// <summary>The name of the bundled kernel, and of its disk.</summary>
    public const string System = "os";

    public static bool IsBundled(string program) => program is System or "snake" or "hello";

    /// <exception cref="LoadException">A file cannot be read.</exception>
    /// <exception cref="InputException">A file cannot be put on the disk.</exception>
    public static MachineOptions From(SessionOptions options)
    {
        // Firmware is a whole system by itself, so it gets a next stage only when one is named.
        var program = options.Program ?? (options.Machine.Bios is null ? System : null);
        var disk = options.Disk ?? (program == System || options.Files.Count > 0 ? System : null);
        return options.Machine with
        {
            Engine = options.Engine,
            Program = program is null ? null : BundledSystem.Program(program) ?? GuestImage.FromFile(program),
            Disk = disk is null ? null : OpenDisk(disk, options.Files),
        };
    }

    private static Medium OpenDisk(string name, IDictionary<string, byte[]> files)
    {
        var disk = name == System ? BundledSystem.FreshDisk() : FileMedium.CopyOnWrite(name);
        try
        {
            var ordered = files.OrderBy(file => file.Key, StringComparer.Ordinal);
            BundledSystem.AddFiles(disk, ordered.Select(file => (file.Key, file.Value)));
        }
        catch (DiskException error)
        {
            disk.Dispose();
            throw new InputException(name == System ? error.Message : $"{name}: {error.Message}");
        }

        return disk;
    }
}
