using Ccc.Emulator.Loading;

namespace Ccc.Emulator.Sources;

/// <summary>An ELF file that the <c>symbols</c> setting names. Only its header is read until it is needed.</summary>
internal sealed class SymbolFile
{
    private readonly Lazy<DebugFile?> _contents;

    /// <exception cref="LoadException">It cannot be opened, or is no ELF file for RISC-V.</exception>
    public SymbolFile(string path)
    {
        Path = path;
        _contents = new Lazy<DebugFile?>(Read);
        var header = new byte[ElfFile.IdentitySize];
        try
        {
            InputFile.RequireRegular(path);
            using var file = File.OpenRead(path);
            file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (LoadException.IsFileError(error))
        {
            throw LoadException.ForFile(path, error);
        }

        if (!ElfFile.IsForRiscV(header))
        {
            throw new LoadException(path, "not an ELF file for RISC-V, so it has no symbols to give");
        }
    }

    public string Path { get; }

    /// <summary>Null if the file is too damaged or too large to use. <see cref="Problem"/> then says why.</summary>
    public DebugFile? Contents => _contents.Value;

    public string? Problem { get; private set; }

    private DebugFile? Read()
    {
        try
        {
            return new DebugFile(Path, new ElfFile(GuestImage.FromFile(Path)));
        }
        catch (LoadException error)
        {
            Problem = error.Message;
            return null;
        }
    }
}
