namespace Ccc.Emulator.Isa;

/// <summary>
/// Splits an ISA string into its width and its names, by "ISA Extension Naming Conventions" in the unprivileged
/// manual. The name of a profile may stand in place of the base, as in rva22u64_zfa.
/// </summary>
internal static class IsaString
{
    private const string Letters = "abcdefghijklmnopqrstuvwxyz";
    private const string Digits = "0123456789";

    // The mandatory extensions of each profile, from the RISC-V Profiles.
    private const string Rva20 = "rv64gc_ziccif_ziccrse_ziccamoa_za128rs_zicclsm";
    private const string Rva22 = Rva20 + "_b_za64rs_zihpm_zihintpause_zic64b_zicbom_zicbop_zicboz_zkt";
    private const string Rvb23 = Rva22 + "_zihintntl_zicond_zimop_zcmop_zcb_zfa_zawrs";
    private const string Rva23 = Rvb23 + "_zfhmin_v_zvfhmin_zvbb_zvkt_supm";
    private const string Supervisor20 = "_svbare_svade_ssccptr_sstvecd_sstvala";
    private const string Supervisor22 = Supervisor20 + "_sscounterenw_svpbmt_svinval";
    private const string Supervisor23 = Supervisor22 + "_svnapot_sstc_sscofpmf_ssu64xl";

    /// <summary>Null if the text is no ISA string. A name comes without its version, and may be unknown.</summary>
    public static (int Xlen, List<string> Names)? Split(string text)
    {
        var parts = text.Trim().ToLowerInvariant().Split('_', 2);
        parts[0] = Profile(parts[0]) ?? parts[0];
        var rest = string.Join('_', parts).AsSpan();
        if (rest is not ['r', 'v', _, _, 'i' or 'e' or 'g', ..] || rest[2..4] is not ("32" or "64"))
        {
            return null;
        }

        var xlen = rest[2] == '3' ? 32 : 64;
        List<string> names = [];
        for (rest = rest[4..]; !rest.IsEmpty; rest = SkipVersion(rest[names[^1].Length..]).TrimStart('_'))
        {
            if (CountLeading(rest, Letters) == 0)
            {
                return null;
            }

            names.Add(FirstName(rest).ToString());
        }

        return (xlen, names);
    }

    private static string? Profile(string name) => name switch
    {
        "rvi20u32" => "rv32i",
        "rvi20u64" => "rv64i",
        "rva20u64" => Rva20,
        "rva20s64" => Rva20 + Supervisor20,
        "rva22u64" => Rva22 + "_zfhmin",
        "rva22s64" => Rva22 + "_zfhmin" + Supervisor22,
        "rvb23u64" => Rvb23,
        "rvb23s64" => Rvb23 + Supervisor23,
        "rva23u64" => Rva23,
        "rva23s64" => Rva23 + Supervisor23 + "_ssnpm_sha",
        _ => null,
    };

    private static ReadOnlySpan<char> FirstName(ReadOnlySpan<char> text)
    {
        if (text[0] is not ('z' or 's' or 'x'))
        {
            return text[..1];
        }

        // Some names have digits in them, so only the table can tell where sv481p0 or zic64b1p0 gives its version.
        const int LongestName = 16;
        var word = text[..CountLeading(text, Letters + Digits)];
        var letters = CountLeading(word, Letters);
        for (var length = Math.Min(word.Length, LongestName); length >= Math.Max(letters, 3); length--)
        {
            if (CountLeading(word[length..], Letters) == 0 && Extension.Named(word[..length].ToString()) is not null)
            {
                return word[..length];
            }
        }

        // Old strings end in the letters of the modes, as rv64imafdcsu does.
        var isLetter = letters <= 2 && word is not ['s', 'v', ..];
        return isLetter ? word[..1] : WithoutVersion(word);
    }

    private static ReadOnlySpan<char> WithoutVersion(ReadOnlySpan<char> word)
    {
        var name = word.TrimEnd(Digits);
        var hasMinor = name.Length < word.Length && name is [.., >= '0' and <= '9', 'p'];
        return hasMinor ? name[..^1].TrimEnd(Digits) : name;
    }

    private static int CountLeading(ReadOnlySpan<char> text, string set) => text.Length - text.TrimStart(set).Length;

    /// <summary>Passes over a version such as 2 or 2p1.</summary>
    private static ReadOnlySpan<char> SkipVersion(ReadOnlySpan<char> text)
    {
        var major = CountLeading(text, Digits);
        text = text[major..];
        var minor = major > 0 && text is ['p', ..] ? CountLeading(text[1..], Digits) : 0;
        return minor > 0 ? text[(1 + minor)..] : text;
    }
}
