using System.Text;

namespace Ccc.Cli;

/// <summary>All that a command sees of the process around it, so that tests can run commands in-process.</summary>
internal sealed class Host(Stream input, Stream output, Stream error)
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);

    public Stream Input => input;

    public Stream Output => output;

    public Stream ErrorStream => error;

    /// <summary>Standard input as text. It reads ahead, so use either this or <see cref="Input"/>.</summary>
    public TextReader In => field ??= new StreamReader(input, Utf8);

    /// <summary>Standard output as UTF-8 text with LF line ends, unbuffered.</summary>
    public TextWriter Out => field ??= WriterOn(output);

    public TextWriter Error => field ??= WriterOn(error);

    public Func<string, string?> GetVariable { get; init; } = _ => null;

    public bool InputIsTerminal { get; init; }

    public bool OutputIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    public static Host OfThisProcess() =>
        new(Console.OpenStandardInput(), Console.OpenStandardOutput(), Console.OpenStandardError())
        {
            GetVariable = Environment.GetEnvironmentVariable,
            InputIsTerminal = !Console.IsInputRedirected,
            OutputIsTerminal = !Console.IsOutputRedirected,
            ErrorIsTerminal = !Console.IsErrorRedirected,
        };

    private static StreamWriter WriterOn(Stream stream) => new(stream, Utf8) { AutoFlush = true, NewLine = "\n" };
}
