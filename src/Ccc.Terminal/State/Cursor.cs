namespace Ccc.Terminal.State;

/// <summary>Where the next character goes and how it will look: all that saving the cursor keeps.</summary>
internal struct Cursor
{
    public int Row;
    public int Column;

    /// <summary>The last column has been written, so the next character starts a new row.</summary>
    public bool WrapPending;

    /// <summary>Positions count from the top of the scroll region, and stay inside it.</summary>
    public bool OriginMode;

    /// <summary>The cells that are written are protected.</summary>
    public bool Protects;

    public Style Pen;
    public Charsets Charsets;
}
