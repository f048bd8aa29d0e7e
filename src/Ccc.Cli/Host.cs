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

    public TextWriter Error => field ??= WriterOn(error);

    public Func<string, string?> GetVariable { get; init; } = _ => null;

    public bool InputIsTerminal { get; init; }

    public bool OutputIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Given what to do just before the terminal is restored, returns what restores it.</summary>
    public Func<Action, IDisposable?> EnterRawMode { get; init; } = _ => null;

    public static Host OfThisProcess() => OperatingSystem.IsWindows() ? OnWindows() : OnUnix();

    private static Host OnUnix() => new(
        new DescriptorStream(Libc.StandardInput),
        new DescriptorStream(Libc.StandardOutput),
        new DescriptorStream(Libc.StandardError))
    {
        GetVariable = Environment.GetEnvironmentVariable,
        EnterRawMode = farewell => new RawMode(farewell),
        InputIsTerminal = Libc.IsTerminal(Libc.StandardInput) != 0,
        OutputIsTerminal = Libc.IsTerminal(Libc.StandardOutput) != 0,
        ErrorIsTerminal = Libc.IsTerminal(Libc.StandardError) != 0,
    };

    private static Host OnWindows() => new(
        Console.OpenStandardInput(),
        Console.OpenStandardOutput(),
        Console.OpenStandardError())
    {
        GetVariable = Environment.GetEnvironmentVariable,
        EnterRawMode = farewell => new RawMode(farewell),
        InputIsTerminal = !Console.IsInputRedirected,
        OutputIsTerminal = !Console.IsOutputRedirected,
        ErrorIsTerminal = !Console.IsErrorRedirected,
    };

    private static StreamWriter WriterOn(Stream stream) => new(stream, Utf8) { AutoFlush = true, NewLine = "\n" };
}
