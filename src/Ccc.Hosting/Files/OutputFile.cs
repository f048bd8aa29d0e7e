using System.Text;
using Ccc.Disk.Ext2;
using Ccc.Disk.Host;

namespace Ccc.Hosting;

/// <summary>
/// A file that an option names for a command's result, such as a report. It is claimed before the run, so that a
/// wrong path is known at once, and is untouched until the whole result is written.
/// </summary>
internal sealed class OutputFile
{
    /// <summary>How much of an existing file is looked at to tell its kind.</summary>
    private const int StartLength = 1024;

    private readonly string _path;

    private OutputFile(string path) => _path = path;

    /// <summary>Refuses a path that is an input, holds something else or cannot be written. Writes nothing.</summary>
    /// <param name="path">As the user gave it. Its folder must exist. A pipe or a terminal will do.</param>
    /// <param name="kind">What will be written, such as "a JUnit report".</param>
    /// <param name="isOfKind">Given the start of an existing file that is not empty, whether it is such a one.</param>
    /// <param name="inputs">The other files that the command reads or writes. They need not exist.</param>
    public static OutputFile Claim(string path, string kind, Func<string, bool> isOfKind, IEnumerable<string> inputs)
    {
        if (path.Length == 0)
        {
            throw new InputException("a file name is empty");
        }

        HostFile.Guard(path, () =>
        {
            if (FileStatus.Of(path) is { Kind: FileKind.BlockDevice })
            {
                throw new InputException($"{path}: is a block device. Name another file for {kind}.");
            }

            if (Destination.IsStream(path))
            {
                return;
            }

            if (Directory.Exists(path))
            {
                throw new InputException($"{path}: is a folder, not a file.");
            }

            if (inputs.FirstOrDefault(input => HostFile.AreSame(path, input)) is { } used)
            {
                var name = used == path ? "it" : $"it as {used}";
                throw new InputException($"{path}: this command also uses {name}. Name another file for {kind}.");
            }

            if (FileStatus.Of(path) is not null && StartOf(path) is { Length: > 0 } start && !isOfKind(start))
            {
                throw new InputException($"{path}: exists, and is not {kind}. Name another file, or delete it.");
            }

            Destination.Probe(path);
        });
        return new OutputFile(path);
    }

    /// <summary>Whatever stops it, the file holds all of its old text or all of this, in UTF-8.</summary>
    public void Write(string text) =>
        HostFile.Guard(_path, () => Destination.Write(_path, Encoding.UTF8.GetBytes(text)));

    private static string StartOf(string path)
    {
        using var reader = new StreamReader(path);
        var start = new char[StartLength];
        return new string(start, 0, reader.ReadBlock(start));
    }
}
