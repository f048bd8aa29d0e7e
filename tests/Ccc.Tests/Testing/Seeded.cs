using System.Collections;
using System.Runtime.CompilerServices;
using System.Text;
using CsCheck;

namespace Ccc.Testing.Tests;

internal static class Seeded
{
    public static Gen<T> OneOf<T>(T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>
    /// Checks a property on the same values in every run, as CsCheck's own seed fixes only the first. A failure shows
    /// the shortest value that breaks it, whole.
    /// </summary>
    public static void Always<T>(this Gen<T> source, Func<T, bool> holds, int count)
    {
        var random = new PCG(stream: 1, seed: 2026);
        var failures = new List<(string Value, Exception? Error)>();
        for (var index = 0; index < count; index++)
        {
            var (value, held) = (source.Generate(random, null, out Size _), false);
            var error = Record.Exception(() => held = holds(value));
            if (!held)
            {
                failures.Add((Show(value), error));
            }
        }

        if (failures.Count > 0)
        {
            var (value, error) = failures.MinBy(failure => failure.Value.Length);
            Assert.Fail($"{failures.Count} of {count} values break it. The shortest is {value}\n{error}");
        }
    }

    private static string Show(object? value) => value switch
    {
        string text => Show(Encoding.UTF8.GetBytes(text)),
        byte[] bytes => $"\"{string.Concat(bytes.Select(Show))}\"",
        ITuple tuple => $"({string.Join(", ", Enumerable.Range(0, tuple.Length).Select(index => Show(tuple[index])))})",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object?>().Select(Show))}]",
        _ => $"{value}",
    };

    private static string Show(byte value) => (char)value switch
    {
        '\n' => @"\n",
        '\r' => @"\r",
        '\e' => @"\e",
        '"' or '\\' => $@"\{(char)value}",
        >= ' ' and <= '~' => $"{(char)value}",
        _ => $@"\x{value:x2}",
    };
}
