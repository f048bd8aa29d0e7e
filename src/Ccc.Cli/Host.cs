using System.Text;
using Ccc.Cli.Platform;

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

    /// <summary>Standard error for messages. A write to it never throws.</summary>
    public TextWriter Error => field ??= WriterOn(new MessageStream(error, failure => LostMessage ??= failure));

    /// <summary>Why a message could not be written, if one could not.</summary>
    public IOException? LostMessage { get; private set; }

    public Func<string, string?> GetVariable { get; init; } = _ => null;

    public bool InputIsTerminal { get; init; }

    public bool OutputIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Given what to do just before the terminal is restored, returns what restores it.</summary>
    public Func<Action, IDisposable?> EnterRawMode { get; init; } = _ => null;

    public static Host OfThisProcess()
    {
        var (input, output, error) = (Open(Standard.Input), Open(Standard.Output), Open(Standard.Error));
        return new Host(input, output, error)
        {
            GetVariable = Environment.GetEnvironmentVariable,
            EnterRawMode = farewell => new RawMode(farewell),
            InputIsTerminal = IsTerminal(input),
            OutputIsTerminal = IsTerminal(output),
            ErrorIsTerminal = IsTerminal(error),
        };
    }

    private static Stream Open(Standard which) =>
        !OperatingSystem.IsWindows() ? new DescriptorStream(which)
        : WindowsConsole.Open(which) is { } console ? new ConsoleStream(which, console)
        : new HandleStream(which);

    private static bool IsTerminal(Stream stream) => stream is ConsoleStream or DescriptorStream { IsTerminal: true };

    private static StreamWriter WriterOn(Stream stream) => new(stream, Utf8) { AutoFlush = true, NewLine = "\n" };
}
