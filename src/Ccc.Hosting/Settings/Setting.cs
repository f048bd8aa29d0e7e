namespace Ccc.Hosting;

/// <summary>A row of <see cref="SettingTable"/>.</summary>
/// <param name="Name">The script's word, the name in the C# API, and with <c>--</c> before it the option.</param>
/// <param name="Value">What its help calls the value, or null if it takes none.</param>
/// <param name="Help">One line for <c>--help</c>.</param>
/// <param name="Read">Applies a value. It throws a <see cref="FormatException"/> that says what was wanted.</param>
internal sealed record Setting(string Name, string? Value, string Help, Func<Setup, string, Setup> Read)
{
    /// <summary>Whether the value is a host's file, which a script names from its own folder.</summary>
    public bool IsPath { get; init; }

    /// <summary>Values that name something built in, and no file.</summary>
    public string[] Builtins { get; init; } = [];

    /// <summary>The value to take if none is given. Null where one must be.</summary>
    public string? Implied { get; init; }

    public bool MayRepeat { get; init; }

    /// <summary>Whether it describes the terminal that scripts run on. A plain run has the user's own.</summary>
    public bool IsForScripts { get; init; }

    /// <summary>Names the setting without which this one does nothing, if a setup lacks it.</summary>
    public Func<Setup, string?> Lacks { get; init; } = _ => null;

    public bool NamesFile(string value) => IsPath && !Builtins.Contains(value);

    /// <exception cref="FormatException">The value is wrong. The message starts with the setting's name.</exception>
    public Setup Apply(Setup setup, string value)
    {
        try
        {
            return (Value, value) switch
            {
                (null, not "") => throw new FormatException("takes no value"),
                (_, "") when Implied is not null => Read(setup, Implied),
                (not null, "") when Value != SettingTable.FreeText => throw new FormatException("needs a value"),
                _ => Read(setup, value),
            };
        }
        catch (FormatException error)
        {
            throw new FormatException($"{Name}: {error.Message.TrimEnd('.')}.");
        }
    }
}
