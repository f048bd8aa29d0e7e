namespace Ccc.Disk.Storage;

/// <summary>
/// Under <c>ulimit -v</c> the collector has a small range of addresses. When small objects fill it, the runtime
/// crashes instead of throwing, so code that keeps very many of them must stop short of the end.
/// </summary>
internal static class Heap
{
    /// <exception cref="InsufficientMemoryException">Less than an eighth of the range is left.</exception>
    public static void RequireRoom()
    {
        if (GC.GetConfigurationVariables().GetValueOrDefault("GCRegionRange") is long range and > 0
            && Math.Max(GC.GetTotalMemory(false), GC.GetGCMemoryInfo().TotalCommittedBytes) > range - (range / 8))
        {
            throw new InsufficientMemoryException();
        }
    }
}
