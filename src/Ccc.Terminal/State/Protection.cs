namespace Ccc.Terminal.State;

/// <summary>What protected cells are safe from. The kind that was asked for last holds for all of them.</summary>
internal enum Protection
{
    None,

    /// <summary>DECSCA: from the selective erasures, DECSED and DECSEL.</summary>
    Selective,

    /// <summary>SPA: from ED, EL and ECH too.</summary>
    Full,
}
