namespace Ccc.Testing.Scripts;

/// <summary>A line of a script, and its text.</summary>
internal sealed record Location(string File, int Line, string Text)
{
    public override string ToString() => $"{File}:{Line}";
}
