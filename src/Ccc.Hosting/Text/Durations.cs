using System.Globalization;

namespace Ccc.Hosting;

/// <summary>Spans of virtual time, as scripts write them and as the machine counts them.</summary>
internal static class Durations
{
    private const long InstructionsPerTick = Emulator.Machine.InstructionsPerSecond / TimeSpan.TicksPerSecond;

    public static TimeSpan Parse(string text)
    {
        var number = text.TrimEnd("abcdefghijklmnopqrstuvwxyz".ToCharArray());
        var unit = text[number.Length..] switch
        {
            "us" => TimeSpan.TicksPerMicrosecond,
            "ms" => TimeSpan.TicksPerMillisecond,
            "s" => TimeSpan.TicksPerSecond,
            "m" or "min" => TimeSpan.TicksPerMinute,
            "h" => TimeSpan.TicksPerHour,
            _ => 0,
        };
        const NumberStyles Style = NumberStyles.AllowDecimalPoint | NumberStyles.AllowTrailingWhite;
        if (unit == 0 || !decimal.TryParse(number, Style, CultureInfo.InvariantCulture, out var count))
        {
            throw new FormatException($"{Quoting.Quote(text)} is not a duration. Write one such as 500ms, 1.5s or 2m.");
        }

        return count <= (decimal)Limits.Duration.Ticks / unit
            ? new TimeSpan((long)(count * unit))
            : throw new FormatException($"{text} is longer than the limit of {Limits.Duration.TotalHours} hours.");
    }

    public static string Format(TimeSpan duration) => duration.TotalSeconds >= 1
        ? string.Create(CultureInfo.InvariantCulture, $"{duration.TotalSeconds}s")
        : string.Create(CultureInfo.InvariantCulture, $"{duration.TotalMilliseconds}ms");

    public static long ToMachineTime(TimeSpan duration)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(duration, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(duration, Limits.Duration);
        return duration.Ticks * InstructionsPerTick;
    }
}
