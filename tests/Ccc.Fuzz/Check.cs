namespace Ccc.Fuzz;

/// <summary>What must hold for any input. An exception that escapes a target is a finding.</summary>
internal static class Check
{
    public static void That(bool holds, string claim)
    {
        if (!holds)
        {
            throw new InvalidOperationException($"It should hold that {claim}.");
        }
    }

    /// <summary>Runs a reader, which may refuse the file with its own kind of error and no other.</summary>
    public static void ReadsOrRefuses<TError>(string path, Action read)
        where TError : Exception
    {
        try
        {
            read();
        }
        catch (TError error)
        {
            That(error.Message.Contains(path, StringComparison.Ordinal), $"\"{error.Message}\" names the file");
            That(!error.Message.Contains('\n', StringComparison.Ordinal), $"\"{error.Message}\" is one line");
        }
    }
}
