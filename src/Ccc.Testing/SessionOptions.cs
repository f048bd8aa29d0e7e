namespace Ccc.Testing;

/// <summary>What a <see cref="Session"/> boots.</summary>
public sealed record SessionOptions
{
    /// <summary>An ELF file, or one of the bundled <c>os</c> (the default), <c>snake</c> and <c>hello</c>.</summary>
    public string? Program
    {
        get => Setup.Program;
        init => Setup = Setup with { Program = value };
    }

    /// <summary>
    /// A disk image, which is never changed, or <c>os</c> for the bundled disk. That one is the default when the
    /// program is <c>os</c> or there are <see cref="Files"/>.
    /// </summary>
    public string? Disk
    {
        get => Setup.Disk;
        init => Setup = Setup with { Disk = value };
    }

    /// <summary>Files to put on the disk, by absolute path. ELF files and <c>#!</c> scripts are executable.</summary>
    public IDictionary<string, byte[]> Files
    {
        get => Setup.Files;
        init => Setup = Setup with { Files = value };
    }

    internal Setup Setup { get; private init; } = new();

    private Setting[] Given { get; init; } = [];

    /// <summary>
    /// These options and one more setting, named and written as in a script: <c>With("board", "virt")</c> or
    /// <c>With("halt-on-trap")</c>. Paths start from the current folder.
    /// </summary>
    /// <exception cref="ArgumentException">There is no such setting, or the value does not suit it.</exception>
    public SessionOptions With(string setting, string value = "")
    {
        var row = SettingTable.Find(setting) ?? throw new ArgumentException(
            $"unknown setting \"{setting}\".{Spelling.Suggest(setting, SettingTable.All.Select(each => each.Name))}");
        try
        {
            return this with { Setup = row.Apply(Setup, value), Given = [.. Given, row] };
        }
        catch (FormatException error)
        {
            throw new ArgumentException(error.Message, error);
        }
    }

    /// <exception cref="InputException">A setting does nothing without another.</exception>
    internal Setup Checked() => Array.Find(Given, setting => setting.Lacks(Setup) is not null) is { } idle
        ? throw new InputException($"{idle.Name} needs {idle.Lacks(Setup)}.")
        : Setup;
}
