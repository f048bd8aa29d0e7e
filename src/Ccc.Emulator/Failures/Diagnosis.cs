using Ccc.Emulator.Cpu;
using Ccc.Emulator.Sources.Unwinding;

namespace Ccc.Emulator.Failures;

/// <summary>A part of a failure's report: a label such as "hart 0", a line beside it, and lines under that.</summary>
internal sealed record Clue(string Label, string Title, IReadOnlyList<string> Details)
{
    /// <summary>The column at which the text beside a label starts.</summary>
    public const int Margin = 11;

    public IEnumerable<(string Label, string Text)> Lines =>
        Details.Select(detail => ("", $"  {detail}")).Prepend(($"{Label}:", Title));

    public override string ToString() =>
        string.Join('\n', Lines.Select(line => line.Label.PadRight(Margin) + line.Text));
}

/// <summary>Says where a machine's harts are and what went wrong on the way. This reads debug information.</summary>
internal static class Diagnosis
{
    private const int MostExceptions = 3;
    private const int MostLines = 24;

    public static List<Clue> Of(Machine machine) => [.. Harts(machine), .. Exceptions(machine)];

    /// <summary>A backtrace for each hart, unless there is only one and it would tell no more than its pc.</summary>
    public static IEnumerable<Clue> Harts(Machine machine)
    {
        // A crashed hart is somewhere in its loop, of which the exceptions say more.
        foreach (var hart in machine.Harts.Where(hart => hart != machine.Faults.Crash?.First.Hart))
        {
            var frames = Backtrace.Of(machine.Sources, hart);
            if (machine.Harts.Count > 1 || frames is not [{ Place: null or { File: null } }])
            {
                var state = $"{(hart.IsAsleep ? "asleep" : "running")} in {Mode(hart.Privilege)}";
                var interrupts = hart.HasInterruptsOff ? ", with interrupts off" : "";
                yield return new Clue($"hart {hart.Id}", state + interrupts, Show(frames));
            }
        }
    }

    /// <summary>The last few, oldest first, and then any file of symbols that could not be used.</summary>
    public static IEnumerable<Clue> Exceptions(Machine machine)
    {
        var faults = machine.Faults.Recent.TakeLast(MostExceptions).ToList();
        if (machine.Faults.Crash is var (first, repeating, hasHandler))
        {
            faults.RemoveAll(fault => fault.Hart == first.Hart);
            faults.AddRange(hasHandler && repeating != first ? [first, repeating] : [first]);
        }

        return faults.Select(fault => Describe(machine, fault))
            .Concat(machine.Sources.Problems.Select(problem => new Clue("symbols", problem, [])));
    }

    /// <summary>As in <c>trapped with no handler: breakpoint, in main at main.c:3</c>, or null.</summary>
    public static string? Crash(Machine machine)
    {
        if (machine.Faults.Crash is not var (first, _, hasHandler))
        {
            return null;
        }

        var how = hasHandler ? "faults in its trap handler for ever, after" : "trapped with no handler:";
        var frames = Backtrace.Of(machine.Sources, first.Saved);
        var where = frames switch
        {
            [{ Place: not null } known, ..] => $"in {known}",
            [_, var caller, ..] => $"called from {caller}",
            _ => $"with the pc at {frames[0]}",
        };
        return $"{how} {first.Entry}, {where}";
    }

    private static Clue Describe(Machine machine, Fault fault)
    {
        var isOfCrash = machine.Faults.Crash is var (first, repeating, _) && (fault == first || fault == repeating);
        string?[] parts =
        [
            fault.Entry.ToString(),
            $"in {Mode(fault.Entry.From)}{(machine.Harts.Count > 1 ? $" on hart {fault.Hart.Id}" : "")}",
            fault.Count == 1 ? null : isOfCrash ? "again and again" : $"{fault.Count:N0} times",
            isOfCrash ? null : $"{machine.Instructions - fault.Instructions:N0} instructions ago",
            fault is { IsResumed: true, Count: 1 } ? "skipped by its handler" : null,
        ];
        return new Clue(
            fault.Entry.Interrupt is null ? "exception" : "interrupt",
            string.Join(", ", parts.OfType<string>()),
            Show(Backtrace.Of(machine.Sources, fault.Saved)));
    }

    private static string Mode(Privilege privilege) => $"{privilege.ToString()[0]} mode";

    private static List<string> Show(List<Frame> frames)
    {
        List<(string Text, int Count)> runs = [];
        foreach (var frame in frames)
        {
            var text = frame.Place is { IsInlined: true } ? $"{frame} (inlined)" : frame.ToString();
            if (runs is [.., var last] && last.Text == text)
            {
                runs[^1] = (text, last.Count + 1);
            }
            else
            {
                runs.Add((text, 1));
            }
        }

        var lines = runs.ConvertAll(run => run.Count == 1 ? run.Text : $"{run.Text} ({run.Count} times)");
        return lines.Count <= MostLines ? lines : [.. lines[..MostLines], $"… and {lines.Count - MostLines} more"];
    }
}
