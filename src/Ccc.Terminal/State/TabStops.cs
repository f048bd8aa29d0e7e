namespace Ccc.Terminal.State;

/// <summary>The columns at which Tab stops. The edges of the screen stop it too.</summary>
internal sealed class TabStops
{
    private const int Spacing = 8;

    private readonly bool[] _stops;

    public TabStops(int columns)
    {
        _stops = new bool[columns];
        for (var column = 0; column < columns; column += Spacing)
        {
            _stops[column] = true;
        }
    }

    private TabStops(bool[] stops) => _stops = stops;

    public TabStops Clone() => new((bool[])_stops.Clone());

    public void Set(int column, bool isStop) => _stops[column] = isStop;

    public void Clear() => Array.Clear(_stops);

    /// <summary>The column that lies a number of stops to the right, or to the left if it is negative.</summary>
    public int Move(int column, int stops)
    {
        var step = Math.Sign(stops);
        while (stops != 0 && column + step >= 0 && column + step < _stops.Length)
        {
            column += step;
            stops -= _stops[column] ? step : 0;
        }

        return column;
    }
}
