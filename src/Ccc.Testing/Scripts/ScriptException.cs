namespace Ccc.Testing.Scripts;

/// <summary>A line of a script is wrong, or names something that cannot be used.</summary>
internal sealed class ScriptException(Location at, string cause) : InputException($"{at}: {cause}")
{
    public Location At { get; } = at;
}
