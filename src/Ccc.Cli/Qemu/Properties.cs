using System.Globalization;

namespace Ccc.Cli.Qemu;

/// <summary>
/// The value of one QEMU option, such as <c>virtio-blk-device,drive=x0</c>: names and values between commas, where a
/// doubled comma stands for one. Each is taken once, and <see cref="Finish"/> refuses any that nobody took.
/// </summary>
internal sealed class Properties
{
    private readonly string _option;
    private readonly List<(string Name, string Value)> _items = [];

    /// <param name="option">The option, for messages.</param>
    /// <param name="text">Its value.</param>
    /// <param name="implied">The name of a first item that has none.</param>
    public Properties(string option, string text, string? implied = null)
    {
        _option = $"{option} {Excerpt.Of(text)}";
        foreach (var item in text.Replace(",,", "\0", StringComparison.Ordinal).Split(',').Where(item => item != ""))
        {
            _items.Add(item.Replace('\0', ',').Split('=', 2) switch
            {
                [var name, var value] => (name, value),
                [var value, ..] when _items.Count == 0 && implied is not null => (implied, value),
                var flag => (flag[0], "on"),
            });
        }
    }

    public List<string> Names => [.. _items.Select(item => item.Name).Distinct()];

    public List<string> TakeAll(string name)
    {
        var values = _items.FindAll(item => item.Name == name).ConvertAll(item => item.Value);
        _items.RemoveAll(item => item.Name == name);
        return values;
    }

    public string? Take(string name) => TakeAll(name).LastOrDefault();

    public string Need(string name) => Take(name) ?? throw Refuse($"{name}= is missing");

    public bool? TakeSwitch(string name) => Take(name) switch
    {
        null => null,
        "on" or "true" or "yes" or "y" => true,
        "off" or "false" or "no" or "n" => false,
        var other => throw Refuse($"{name} is on or off, not {other}"),
    };

    /// <summary>A number in decimal, or in hex after <c>0x</c>.</summary>
    public ulong? TakeNumber(string name)
    {
        if (Take(name) is not { } text)
        {
            return null;
        }

        var (digits, style) = text is ['0', 'x' or 'X', .. var hex]
            ? (hex, NumberStyles.AllowHexSpecifier)
            : (text, NumberStyles.None);
        return ulong.TryParse(digits, style, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw Refuse($"{name} is a number, not {text}");
    }

    /// <summary>Takes a property that can only have one of the values that mean what ccc does anyway.</summary>
    public void Allow(string name, params string[] values)
    {
        if (Take(name) is { } value && !values.Contains(value))
        {
            throw Refuse($"{name}={value} is not supported, only {string.Join(" or ", values)}");
        }
    }

    public void Finish()
    {
        if (_items is [var (name, _), ..])
        {
            throw Refuse($"{name} is not supported");
        }
    }

    public CommandException Refuse(string cause) => CommandException.Usage($"{_option}: {cause}");
}
