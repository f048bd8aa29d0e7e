// Runs the benchmark cases whose names match a filter, and prints a Markdown table.
// Start it through scripts/bench.sh, which builds what it measures.
using System.Text.RegularExpressions;
using Ccc.Benchmarks;

if (args is not [var pattern, var count] || !int.TryParse(count, out var runs) || runs < 1)
{
    Console.Error.WriteLine("usage: scripts/bench.sh [FILTER [RUNS]], where RUNS is 1 or more");
    return 2;
}

var bench = new Bench(runs);
var workloads = new WorkloadCases(bench);
Case[] all =
[
    .. workloads.Cases(), .. new SystemCases(bench).Cases(), .. new ReverseCases(bench).Cases(),
    .. new LargeCases(bench).Cases(), .. new CommandCases(bench).Cases(), .. new FailureCases(bench).Cases(),
    .. new SuiteCases(bench).Cases(),
];
Case[] chosen;
try
{
    chosen = [.. all.Where(item => Regex.IsMatch(item.Name, pattern))];
}
catch (RegexParseException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}

if (chosen.Length == 0)
{
    Console.Error.WriteLine($"No case matches \"{pattern}\". The cases: {string.Join(' ', all.Select(c => c.Name))}");
    return 2;
}

var failed = false;
Console.WriteLine(Row.Header);
foreach (var (name, measure) in chosen)
{
    try
    {
        Console.WriteLine(measure().Format(name));
    }
    catch (BenchmarkException error)
    {
        Console.Error.WriteLine($"{name}: {error.Message}");
        Console.WriteLine(new Row("FAILED").Format(name));
        failed = true;
    }
}

foreach (var line in workloads.Summary())
{
    Console.WriteLine();
    Console.WriteLine(line);
}

return failed ? 1 : 0;
