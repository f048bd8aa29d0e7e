namespace Ccc.Benchmarks;

/// <summary>A run gave the wrong result, so its time means nothing.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);
