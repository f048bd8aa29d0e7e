namespace Ccc.Emulator.Sources;

/// <summary>The addresses from <paramref name="Start"/> up to, but not including, <paramref name="End"/>.</summary>
internal readonly record struct AddressRange(ulong Start, ulong End)
{
    public bool Holds(ulong address) => address >= Start && address < End;
}

/// <summary>A source file, as the compiler saw it.</summary>
/// <param name="Path">In full, with forward slashes and no <c>..</c> that can be left out.</param>
/// <param name="Name">The same, but from the folder in which the compiler ran, if it is in there.</param>
internal sealed record SourceFile(string Path, string Name)
{
    public static SourceFile Unknown { get; } = new("??", "??");

    /// <summary>Joins paths, each of which is absolute or starts from the one before.</summary>
    public static SourceFile Of(string compilerFolder, string folder, string name)
    {
        var home = Join(compilerFolder);
        var path = folder == compilerFolder ? Join(folder, name) : Join(compilerFolder, folder, name);
        var isAtHome = home.Length > 0 && path.StartsWith(home + '/', StringComparison.Ordinal);
        return new SourceFile(path, isAtHome ? path[(home.Length + 1)..] : path);
    }

    // Not System.IO.Path, since the file may have been compiled on another kind of host.
    private static string Join(params string[] paths)
    {
        var (root, parts) = ("", new List<string>());
        foreach (var path in paths.Select(each => each.Replace('\\', '/')))
        {
            if (path is ['/', ..] or [_, ':', '/', ..])
            {
                (root, parts) = (path[0] == '/' ? "/" : "", []);
            }

            foreach (var part in path.Split('/').Where(each => each is not ("" or ".")))
            {
                if (part == ".." && parts is [.., not ".."])
                {
                    parts.RemoveAt(parts.Count - 1);
                }
                else
                {
                    parts.Add(part);
                }
            }
        }

        return root + string.Join('/', parts);
    }
}

/// <summary>
/// A row of a line table: the code from <paramref name="Address"/> to <paramref name="End"/> comes from this line, or
/// from none if it is 0. A row is empty when the next line starts at the same instruction.
/// </summary>
internal readonly record struct LineRow(ulong Address, ulong End, SourceFile File, int Line, bool IsStatement);

/// <summary>A function that has code, with the line that declares it. An inlined copy is one too.</summary>
internal sealed record SourceFunction(
    string Name, SourceFile? File, int Line, IReadOnlyList<AddressRange> Ranges, bool IsInlined);

/// <summary>Where an instruction comes from, in as much detail as its file gives.</summary>
/// <param name="Function">Null if there is not even a symbol.</param>
/// <param name="Offset">From the function's symbol, when that is all that is known.</param>
/// <param name="File">Null without a line table.</param>
/// <param name="Line">0 for code that the compiler puts down to no line.</param>
/// <param name="IsInlined">Whether the function was inlined in that of the next place.</param>
internal sealed record Place(string? Function, ulong Offset, SourceFile? File, int Line, bool IsInlined)
{
    /// <summary>As in <c>main at src/main.c:12</c>, or <c>main+0x1c</c>.</summary>
    public override string ToString() => (File, Line, Offset) switch
    {
        (null, _, 0) => Function ?? "??",
        (null, _, _) => $"{Function}+0x{Offset:x}",
        (_, 0, _) => $"{Function ?? "??"} at {File.Name}",
        _ => $"{Function ?? "??"} at {File.Name}:{Line}",
    };
}
