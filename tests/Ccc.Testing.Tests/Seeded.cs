using CsCheck;

namespace Ccc.Testing.Tests;

internal static class Seeded
{
    public static Gen<T> OneOf<T>(T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>Checks a property on the same values in every run. CsCheck's own seed fixes only the first.</summary>
    public static void Always<T>(this Gen<T> source, Func<T, bool> holds, int count)
    {
        var random = new PCG(stream: 1, seed: 2026);
        var values = Enumerable.Range(0, count).Select(_ => source.Generate(random, null, out Size _));
        values.Where(value => !holds(value)).Take(1).Select(Check.Print).Should().BeEmpty("no value should break it");
    }
}
