using Ccc.Emulator.Isa;

namespace Ccc.Cli.Qemu;

/// <summary><c>-cpu</c>, which becomes an ISA string once the width is known.</summary>
internal sealed class QemuCpu
{
    /// <summary>What the usual CPU of recent QEMUs has beyond ours, apart from Sv57.</summary>
    private static readonly string[] AlsoUsual = ["zicbom", "zicbop", "zicboz", "zihintntl", "zihintpause", "zawrs"];

    private readonly Properties _source;
    private readonly string _type;
    private readonly List<(string Name, bool IsOn)> _switches;

    public QemuCpu(Properties properties)
    {
        _source = properties;
        _type = properties.Take("type") ?? "";
        properties.Allow("v", "off", "false");
        properties.Allow("mmu", "on", "true");
        properties.Allow("pmp", "on", "true");
        _switches = properties.Names.ConvertAll(name =>
            (name.ToLowerInvariant().Replace("x-", "", StringComparison.Ordinal), properties.TakeSwitch(name) == true));
    }

    /// <param name="xlen">The width of the images, for a type that names none.</param>
    public string IsaFor(int xlen)
    {
        try
        {
            var profile = _type switch
            {
                "" => Usual(xlen),
                "rv32" => Usual(32),
                "rv64" => Usual(64),
                "max" => IsaProfile.Full(xlen),
                _ => IsaProfile.Parse(_type),
            };
            var parts = profile.ToString()["rv64".Length..].Split('_');
            List<string> names = [.. parts[0].Select(letter => $"{letter}"), .. parts[1..]];
            foreach (var (name, isOn) in _switches)
            {
                names = isOn ? [.. names.Union([name])] : [.. names.Except([name])];
            }

            var isa = IsaProfile.Parse($"rv{profile.Xlen}{string.Join('_', names)}");
            _switches.FindAll(each => !each.IsOn).ForEach(each => CheckIsOff(isa, each.Name));
            return isa.ToString();
        }
        catch (FormatException error)
        {
            throw _source.Refuse(error.Message);
        }
    }

    private static IsaProfile Usual(int xlen) =>
        IsaProfile.Parse($"{IsaProfile.Default(xlen)}_{string.Join('_', AlsoUsual)}{(xlen == 64 ? "_sv57" : "")}");

    private static void CheckIsOff(IsaProfile isa, string name)
    {
        var isOff = name is "h" || (Extension.Named(name) is [var extension, ..] && !isa.Has(extension));
        if (!isOff)
        {
            throw new FormatException($"{name} is unknown, always there, or needed by another extension");
        }
    }
}
