namespace Ccc.Testing.Scripts;

/// <summary>Something that a script's <c>require</c> line names is missing. The message says how to get it.</summary>
internal sealed class SkippedException(Location at, string advice) : Exception($"{at}: {advice}")
{
    public Location At { get; } = at;
}
